# From the top of the checkout: docker build --file deploy/Dockerfile --tag stokesd .
FROM rust:1.95-slim-bookworm AS build
RUN apt-get update \
    && apt-get install -y --no-install-recommends libopenblas-dev \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY . .
RUN cargo build --release --locked

# No PostgreSQL here: a coordinator in a container takes DATABASE_URL.
FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libopenblas0-pthread \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /source/target/release/stokesd /usr/local/bin/stokesd
USER 65534:65534
EXPOSE 8650
ENTRYPOINT ["stokesd"]
CMD ["--help"]
