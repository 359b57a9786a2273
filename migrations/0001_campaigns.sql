-- Samples belong to recipes, and campaigns only point at recipes: that is how they share work.
-- Columns of JSON are text, so that every number comes back with the bits it went in with.

-- Everything that decides what sample k is. Each index below `queued` has a task or a sample,
-- never both.
CREATE TABLE recipes (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    key             text UNIQUE, -- null once no point uses it, until it has been swept away
    recipe          text NOT NULL,
    physics_version bigint NOT NULL,
    packer_version  bigint, -- null for uploaded packings
    memory_bytes    bigint NOT NULL,
    flops           float8 NOT NULL,
    queued          bigint NOT NULL DEFAULT 0
);
CREATE INDEX recipes_discarded ON recipes (id) WHERE key IS NULL;

CREATE TABLE packings (
    recipe_id bigint NOT NULL REFERENCES recipes ON DELETE CASCADE,
    index     bigint NOT NULL,
    packing   text NOT NULL,
    PRIMARY KEY (recipe_id, index)
);

-- Written once and never changed.
CREATE TABLE samples (
    recipe_id bigint NOT NULL REFERENCES recipes ON DELETE CASCADE,
    index     bigint NOT NULL,
    seconds   float8 NOT NULL,
    scalars   text NOT NULL,
    curves    bytea NOT NULL,
    PRIMARY KEY (recipe_id, index)
);

CREATE TABLE campaigns (
    id              uuid PRIMARY KEY,
    number          bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    name            text,
    priority        integer NOT NULL,
    state           text NOT NULL DEFAULT 'queued'
        CHECK (state IN ('queued', 'running', 'paused', 'done', 'failed', 'cancelled')),
    active          boolean NOT NULL GENERATED ALWAYS AS (state IN ('queued', 'running')) STORED,
    request         text NOT NULL,
    request_digest  bytea NOT NULL,
    idempotency_key text UNIQUE,
    estimate        text NOT NULL,
    created_at      timestamptz NOT NULL DEFAULT now(),
    running_since   timestamptz,
    finished_at     timestamptz,
    -- Start-time fair queueing: the tags of its latest lease, in flops.
    turn_start      float8 NOT NULL DEFAULT 0,
    turn_end        float8 NOT NULL DEFAULT 0,
    -- Work done, as sums that decay with the time constant `recent_seconds`.
    recent_seconds  float8 NOT NULL,
    recent_samples  float8 NOT NULL DEFAULT 0,
    recent_flops    float8 NOT NULL DEFAULT 0,
    recent_at       timestamptz NOT NULL DEFAULT now()
) WITH (fillfactor = 50);
CREATE INDEX campaigns_unfinished ON campaigns (state);
CREATE INDEX campaigns_active ON campaigns (priority) WHERE active;

-- `accumulator` holds exactly the samples 0 .. folded - 1, pushed in that order.
CREATE TABLE points (
    campaign_id      uuid NOT NULL REFERENCES campaigns ON DELETE CASCADE,
    position         bigint NOT NULL,
    recipe_id        bigint NOT NULL REFERENCES recipes,
    state_point      text NOT NULL,
    lambda           float8 NOT NULL,
    phi              float8 NOT NULL,
    y1               float8 NOT NULL,
    particles        bigint NOT NULL,
    configurations   bigint NOT NULL,
    target_error     float8,
    state            text NOT NULL DEFAULT 'open' CHECK (state IN ('open', 'done', 'failed')),
    -- `configurations`, or less: where the target was reached, or the index that was given up.
    wanted           bigint NOT NULL,
    queued           bigint NOT NULL, -- a copy of the recipe's, for the indexes below
    folded           bigint NOT NULL DEFAULT 0,
    accumulator      text,
    failure          text,
    failure_attempts bigint,
    PRIMARY KEY (campaign_id, position),
    CHECK (folded <= wanted AND wanted <= configurations)
);
CREATE INDEX points_by_recipe ON points (recipe_id);
CREATE INDEX points_to_queue ON points (campaign_id, queued, position)
    WHERE state = 'open' AND queued < wanted;
CREATE INDEX points_under_way ON points (campaign_id, position)
    WHERE state = 'open' AND folded < queued;
CREATE INDEX points_open ON points (campaign_id) WHERE state = 'open';

-- Digits hardly compress, and trying would cost more than the rest of a write.
ALTER TABLE samples ALTER scalars SET STORAGE MAIN, ALTER curves SET STORAGE EXTERNAL;
ALTER TABLE points ALTER accumulator SET STORAGE EXTERNAL;

CREATE TABLE workers (
    id              uuid PRIMARY KEY,
    number          bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    name            text NOT NULL,
    version         text NOT NULL,
    physics_version bigint NOT NULL,
    packer_version  bigint NOT NULL,
    cores           bigint NOT NULL,
    memory_bytes    bigint NOT NULL,
    deadline        timestamptz,
    blas_library    text NOT NULL,
    blas_kernels    text NOT NULL,
    gflops          float8 NOT NULL,
    expected_gflops float8 NOT NULL,
    speed           float8 NOT NULL, -- a recipe's flops per second of one core, from its samples
    lease_length    interval NOT NULL,
    completed       bigint NOT NULL DEFAULT 0,
    signed_off      boolean NOT NULL DEFAULT false,
    seen_at         timestamptz NOT NULL DEFAULT now()
) WITH (fillfactor = 50);

-- A lease that is no longer live is kept for a while, so that a late post can still count.
CREATE TABLE leases (
    token      uuid PRIMARY KEY,
    worker_id  uuid NOT NULL REFERENCES workers,
    recipe_id  bigint NOT NULL REFERENCES recipes ON DELETE CASCADE,
    indices    bigint[] NOT NULL,
    suspect    boolean NOT NULL,
    live       boolean NOT NULL DEFAULT true,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL
);
CREATE INDEX leases_by_worker ON leases (worker_id);
CREATE INDEX leases_by_recipe ON leases (recipe_id);

-- The queue: configurations without a sample. Rows are added a chunk at a time, as workers ask.
CREATE TABLE tasks (
    recipe_id     bigint NOT NULL REFERENCES recipes ON DELETE CASCADE,
    index         bigint NOT NULL,
    lease         uuid,
    losses        bigint NOT NULL DEFAULT 0, -- workers that died holding it
    errors        bigint NOT NULL DEFAULT 0, -- failures that workers reported
    raced         boolean NOT NULL DEFAULT false, -- given to a second worker as a straggler
    failed_on     uuid, -- the worker that must leave it to others until `failed_until`
    failed_until  timestamptz,
    PRIMARY KEY (recipe_id, index)
);
CREATE INDEX tasks_free ON tasks (recipe_id, index) WHERE lease IS NULL;

-- When a coordinator last checked the leases. A gap is an outage, and is not held against them.
CREATE TABLE lease_clock (ticked_at timestamptz NOT NULL);
INSERT INTO lease_clock VALUES (now());

-- Points that workers should be computing.
CREATE VIEW active_points AS
SELECT p.campaign_id, p.position, p.recipe_id, p.wanted
FROM points p JOIN campaigns c ON c.id = p.campaign_id
WHERE p.state = 'open' AND c.active;

-- Progress comes from the short queue, so its cost does not grow with the samples.
CREATE VIEW point_progress AS
SELECT p.campaign_id, p.position, p.recipe_id, p.lambda, p.phi, p.y1, p.particles, p.state,
       p.folded, p.wanted, p.failure, p.failure_attempts,
       CASE WHEN p.state = 'open' THEN least(p.wanted, p.queued) - t.unfinished
            ELSE p.folded END AS completed,
       CASE WHEN p.state = 'done' THEN p.folded ELSE p.configurations END AS total,
       t.leased, r.memory_bytes, r.flops, r.physics_version, r.packer_version
FROM points p
JOIN recipes r ON r.id = p.recipe_id
CROSS JOIN LATERAL (
    SELECT count(*) AS unfinished, count(lease) AS leased FROM tasks
    WHERE p.state = 'open' AND p.folded < p.queued
      AND recipe_id = p.recipe_id AND index >= p.folded AND index < p.wanted
) t;

-- `flops_left` is what one core can safely finish before the deadline. Tiny systems make `speed`
-- look low, and the floor on it keeps that from shutting a worker out of large ones for good.
CREATE VIEW worker_capacity AS
SELECT id, cores, memory_bytes, speed, physics_version, packer_version, signed_off,
       NOT signed_off AND seen_at + lease_length > now() AS active,
       coalesce(extract(epoch FROM deadline - now())::float8 * greatest(speed, gflops * 1e9 / 3) / 1.25,
                'infinity') AS flops_left
FROM workers;
