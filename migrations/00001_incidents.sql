-- +goose Up

-- In every table, run is the name of a stored replay, or '' for live traffic.
CREATE TABLE incidents (
    id            text PRIMARY KEY,
    run           text NOT NULL DEFAULT '',
    subject       bytea NOT NULL, -- hash of the tenant and the session, user or event
    tenant        text NOT NULL,
    app           text NOT NULL,
    user_id       text NOT NULL,
    session       text NOT NULL,
    status        text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'acknowledged', 'resolved')),
    signals       text[] NOT NULL,
    rules         text[] NOT NULL,
    score         double precision NOT NULL,
    tier          smallint NOT NULL, -- 0 noise, 1 low, 2 medium, 3 high, 4 critical
    peak_tier     smallint NOT NULL,
    event_count   integer NOT NULL,
    first_seen    timestamptz NOT NULL, -- event time
    last_seen     timestamptz NOT NULL,
    last_received timestamptz NOT NULL,
    progress      jsonb NOT NULL DEFAULT '{}',
    created_at    timestamptz NOT NULL DEFAULT now(),
    updated_at    timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX incidents_by_subject ON incidents (subject);
CREATE INDEX incidents_by_age ON incidents (created_at);

CREATE TABLE incident_events (
    incident_id text NOT NULL REFERENCES incidents ON DELETE CASCADE,
    seq         integer NOT NULL,
    event_time  timestamptz NOT NULL,
    app         text NOT NULL,
    user_id     text NOT NULL,
    ip          text NOT NULL,
    country     text NOT NULL,
    model       text NOT NULL,
    verdict     jsonb NOT NULL,
    evidence    jsonb NOT NULL, -- masked
    PRIMARY KEY (incident_id, seq)
);

-- What the placeholders of one event's evidence stand for, encrypted.
CREATE TABLE vault (
    incident_id text NOT NULL,
    seq         integer NOT NULL,
    sealed      bytea NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (incident_id, seq),
    FOREIGN KEY (incident_id, seq) REFERENCES incident_events ON DELETE CASCADE
);
CREATE INDEX vault_by_age ON vault (created_at);

-- Hashes of the flagged events and messages that have been counted.
CREATE TABLE marks (
    run        text NOT NULL,
    key        bytea NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (run, key)
);
CREATE INDEX marks_by_age ON marks (created_at);

-- Baselines of users and apps. Rows are rewritten all the time, so pages keep room for that, and
-- the indexed column changes only once a day.
CREATE TABLE profiles (
    run        text NOT NULL,
    key        bytea NOT NULL,
    state      bytea NOT NULL DEFAULT '',
    touched_on date NOT NULL DEFAULT current_date,
    PRIMARY KEY (run, key)
) WITH (fillfactor = 60);
CREATE INDEX profiles_by_age ON profiles (touched_on);

-- An empty app, user, rule or signal matches any.
CREATE TABLE suppressions (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant      text NOT NULL,
    app         text NOT NULL DEFAULT '',
    user_id     text NOT NULL DEFAULT '',
    rule        text NOT NULL DEFAULT '',
    signal      text NOT NULL DEFAULT '',
    expires_at  timestamptz NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now(),
    hits        bigint NOT NULL DEFAULT 0,
    last_hit_at timestamptz,
    CHECK (rule <> '' OR signal <> '')
);
CREATE INDEX suppressions_by_expiry ON suppressions (expires_at);

CREATE TABLE outbox (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    destination     text NOT NULL,
    incident_id     text NOT NULL REFERENCES incidents ON DELETE CASCADE,
    kind            text NOT NULL, -- opened, escalated, acknowledged, resolved, reopened
    tier            smallint NOT NULL,
    incident        jsonb NOT NULL, -- as it stood then
    actor           text NOT NULL DEFAULT '',
    resolution      text NOT NULL DEFAULT '',
    created_at      timestamptz NOT NULL DEFAULT now(),
    attempts        integer NOT NULL DEFAULT 0,
    next_attempt_at timestamptz NOT NULL DEFAULT now(),
    last_error      text NOT NULL DEFAULT '',
    delivered_at    timestamptz,
    receipt         text NOT NULL DEFAULT '' -- where it went, such as a Slack channel and message
);
CREATE INDEX outbox_pending ON outbox (destination, tier DESC, id) WHERE delivered_at IS NULL;
CREATE INDEX outbox_by_incident ON outbox (incident_id, id);

-- One worker at a time sends to a destination, and all of them honour its pause.
CREATE TABLE destinations (
    name       text PRIMARY KEY,
    holder     text NOT NULL DEFAULT '',
    busy_until timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE dead_letters (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic        text NOT NULL,
    partition    integer NOT NULL,
    kafka_offset bigint NOT NULL,
    received_at  timestamptz NOT NULL,
    reason       text NOT NULL,
    size         bigint NOT NULL,
    sealed       bytea NOT NULL, -- the record, encrypted
    retries      integer NOT NULL DEFAULT 0,
    created_at   timestamptz NOT NULL DEFAULT now(),
    UNIQUE (topic, partition, kafka_offset, received_at)
);
CREATE INDEX dead_letters_by_age ON dead_letters (created_at);

-- How far a stored replay has come in each file or partition.
CREATE TABLE replay_progress (
    run        text NOT NULL,
    stream     bytea NOT NULL,
    last_index bigint NOT NULL,
    chain      bytea NOT NULL, -- hash of a file's records up to there
    updated_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (run, stream)
);
