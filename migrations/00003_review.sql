-- +goose Up

ALTER TABLE incidents
    ADD resolution      text NOT NULL DEFAULT '' CHECK (resolution IN ('', 'true_positive', 'false_positive')),
    ADD assignee        text NOT NULL DEFAULT '',
    ADD revision        integer NOT NULL DEFAULT 0, -- counts analysts' decisions, for optimistic locking
    ADD acknowledged_at timestamptz, -- the first acknowledgement or verdict
    ADD resolved_at     timestamptz,
    SET (fillfactor = 90);

-- The queue is in order of first_seen, and each filter has an index in that order, so that a page
-- costs the same however many incidents there are. No index holds a column that every event changes,
-- and most are partial: an incident is in few of them.
CREATE INDEX incidents_queue ON incidents (run, first_seen, id);
CREATE INDEX incidents_by_tenant ON incidents (tenant, run, first_seen, id);
CREATE INDEX incidents_by_app ON incidents (app, run, first_seen, id);
CREATE INDEX incidents_by_user ON incidents (user_id, run, first_seen, id);
CREATE INDEX incidents_by_assignee ON incidents (assignee, run, first_seen, id) WHERE assignee <> '';
CREATE INDEX incidents_unresolved ON incidents (run, first_seen, id) WHERE status <> 'resolved';
CREATE INDEX incidents_acknowledged ON incidents (run, first_seen, id) WHERE status = 'acknowledged';
CREATE INDEX incidents_reviewed ON incidents (run, first_seen, id) WHERE acknowledged_at IS NOT NULL;
CREATE INDEX incidents_paging ON incidents (run, first_seen, id) WHERE tier >= 3;
CREATE INDEX incidents_critical ON incidents (run, first_seen, id) WHERE tier >= 4;
CREATE INDEX incidents_urgent ON incidents (run, first_seen, id) WHERE tier >= 3 AND status <> 'resolved';
CREATE INDEX incidents_by_cause ON incidents USING gin (signals, rules) WITH (gin_pending_list_limit = 256);

-- +goose StatementBegin
DO $$
DECLARE signal text;
BEGIN
    FOREACH signal IN ARRAY '{promptInjection, toolMisuse, piiExfil, credentialLeak, jailbreakPattern, rateAnomaly,
        geoAnomaly, attackSucceeded, promptLeak, languageMismatch, toxicContent}'::text[] LOOP
        EXECUTE format('CREATE INDEX %I ON incidents (run, first_seen, id) WHERE signals @> %L', 'incidents_with_' || lower(signal), ARRAY[signal]);
    END LOOP;
END $$;
-- +goose StatementEnd

-- The words of an event's names and masked evidence, for search. They are filled in after the
-- worker's transaction, so that it does not pay for them.
ALTER TABLE incident_events
    ADD words     tsvector,
    ADD placed_at timestamptz; -- stands for an event_time outside its incident's span, as a time of arrival can be
CREATE INDEX incident_events_by_time ON incident_events (coalesce(placed_at, event_time));
CREATE INDEX incident_events_without_words ON incident_events (incident_id) WHERE words IS NULL;
CREATE INDEX incident_events_by_word ON incident_events USING gin (words) WITH (gin_pending_list_limit = 256) WHERE words IS NOT NULL;

CREATE TABLE comments (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    incident_id text NOT NULL REFERENCES incidents ON DELETE CASCADE,
    author      text NOT NULL,
    body        text NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX comments_by_incident ON comments (incident_id, id);

-- The steps of an incident's playbook that are done.
CREATE TABLE checklist (
    incident_id text NOT NULL REFERENCES incidents ON DELETE CASCADE,
    step        text NOT NULL,
    done_by     text NOT NULL,
    done_at     timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (incident_id, step)
);

ALTER TABLE suppressions
    ADD created_by  text NOT NULL DEFAULT '',
    ADD reason      text NOT NULL DEFAULT '',
    ADD incident_id text NOT NULL DEFAULT ''; -- the false positive that it came from, which it may outlive

-- Sums for the overview, of live traffic. Writers only append differences, so they never wait for
-- each other; the server folds the rows together. A row with no rule counts incidents by tier, one
-- with a rule counts those that the rule fired in, and one of tier 0 counts events.
CREATE TABLE tallies (
    at              timestamptz NOT NULL, -- an hour of event time; a day, once it is old
    tenant          text NOT NULL,
    tier            smallint NOT NULL DEFAULT 0,
    rule            text NOT NULL DEFAULT '',
    incidents       bigint NOT NULL DEFAULT 0,
    true_positives  bigint NOT NULL DEFAULT 0,
    false_positives bigint NOT NULL DEFAULT 0,
    events          bigint NOT NULL DEFAULT 0,
    uninspected     bigint NOT NULL DEFAULT 0,
    grain           smallint NOT NULL DEFAULT 0 -- 0 not folded yet, 1 folded by hour, 2 by day
);
CREATE INDEX tallies_by_time ON tallies (grain, at);

-- +goose StatementBegin
DO $$
DECLARE
    tally constant text := $sql$
        INSERT INTO tallies (at, tenant, tier, rule, incidents, true_positives, false_positives)
        SELECT date_trunc('hour', first_seen, 'UTC'), tenant, tier, rule,
            sum(n), sum(n * (resolution = 'true_positive')::int), sum(n * (resolution = 'false_positive')::int)
        FROM (%s) changed, unnest(rules || ''::text) rule
        WHERE run = ''
        GROUP BY 1, 2, 3, 4
        HAVING sum(n) <> 0 OR sum(n * (resolution = 'true_positive')::int) <> 0 OR sum(n * (resolution = 'false_positive')::int) <> 0 $sql$;
    added constant text := 'SELECT 1 AS n, run, first_seen, tenant, tier, rules, resolution FROM added';
    removed constant text := 'SELECT -1 AS n, run, first_seen, tenant, tier, rules, resolution FROM removed';
    change record;
BEGIN
    EXECUTE format(tally, 'SELECT 1 AS n, * FROM incidents');
    FOR change IN VALUES
        ('insert', 'NEW TABLE added', added),
        ('delete', 'OLD TABLE removed', removed),
        ('update', 'OLD TABLE removed NEW TABLE added', added || ' UNION ALL ' || removed)
    LOOP
        EXECUTE format('CREATE FUNCTION tally_%s() RETURNS trigger LANGUAGE plpgsql AS %L',
            change.column1, 'BEGIN ' || format(tally, change.column3) || '; RETURN NULL; END');
        EXECUTE format('CREATE TRIGGER tally_%1$s AFTER %1$s ON incidents REFERENCING %2$s FOR EACH STATEMENT EXECUTE FUNCTION tally_%1$s()',
            change.column1, change.column2);
    END LOOP;
END $$;
-- +goose StatementEnd

-- In tokens and sessions, no tenants means all of them.
CREATE TABLE tokens (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name         text NOT NULL,
    hash         bytea NOT NULL UNIQUE,
    role         text NOT NULL,
    tenants      text[] NOT NULL,
    reveal       boolean NOT NULL,
    created_by   text NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    expires_at   timestamptz,
    last_used_at timestamptz,
    revoked_at   timestamptz
);
CREATE UNIQUE INDEX tokens_by_name ON tokens (name) WHERE revoked_at IS NULL;

-- Signed-in browsers, and sign-in links that have not been used.
CREATE TABLE sessions (
    hash       bytea PRIMARY KEY,
    is_link    boolean NOT NULL DEFAULT false,
    actor      text NOT NULL,
    role       text NOT NULL,
    tenants    text[] NOT NULL,
    reveal     boolean NOT NULL,
    token_id   bigint REFERENCES tokens ON DELETE CASCADE, -- the token that it ends with
    basis      bytea, -- or a keyed hash of the settings that it ends with
    expires_at timestamptz NOT NULL
);

-- Entries name analysts, but hold no logged text, comment or id of an end user: erasing a user
-- and expiring an incident need not touch them.
CREATE TABLE audit_log (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at          timestamptz NOT NULL DEFAULT now(),
    actor       text NOT NULL,
    action      text NOT NULL,
    tenant      text, -- NULL for what concerns no single tenant
    incident_id text NOT NULL DEFAULT '',
    detail      jsonb NOT NULL DEFAULT '{}'
);
CREATE INDEX audit_log_by_incident ON audit_log (incident_id, id) WHERE incident_id <> '';
CREATE INDEX audit_log_by_tenant ON audit_log (tenant, id);

-- +goose StatementBegin
CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'the audit log is append-only';
END $$;
-- +goose StatementEnd
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change();
