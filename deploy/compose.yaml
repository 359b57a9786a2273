# In this folder:
#   (umask 077; ./new-secrets > .env)
#   docker compose up --build --detach
name: stokesd

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: stokesd
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ./new-secrets > .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start serves its socket alone while it sets up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=stokesd]
      interval: 2s
      retries: 60

  coordinator:
    build: &build
      context: ..
      dockerfile: deploy/Dockerfile
    command: [serve, "--listen=0.0.0.0:8650"]
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy
    environment:
      DATABASE_URL: postgres://stokesd:${POSTGRES_PASSWORD}@database/stokesd
      STOKESD_READ_TOKEN: ${STOKESD_READ_TOKEN:?run ./new-secrets > .env}
      STOKESD_SUBMIT_TOKEN: ${STOKESD_SUBMIT_TOKEN:?run ./new-secrets > .env}
      STOKESD_WORK_TOKEN: ${STOKESD_WORK_TOKEN:?run ./new-secrets > .env}
    ports:
      - 127.0.0.1:8650:8650

  # One worker uses every core of the host.
  worker:
    build: *build
    command: [worker, "--server=http://coordinator:8650"]
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on: [coordinator]
    environment:
      STOKESD_TOKEN: ${STOKESD_WORK_TOKEN}

volumes:
  database:
