-- +goose Up

-- How far each consumer group has read. A batch moves its rows in the transaction that stores its results.
CREATE TABLE kafka_offsets (
    group_id    text NOT NULL,
    topic       text NOT NULL,
    partition   integer NOT NULL,
    topic_id    text NOT NULL, -- changes when a topic is deleted and made again
    epoch       bigint NOT NULL, -- raised by each claim, which shuts the last owner out
    next_offset bigint NOT NULL,
    strikes     integer NOT NULL DEFAULT 0, -- tries at next_offset that were begun and never stored
    created_at  timestamptz NOT NULL DEFAULT now(),
    updated_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (group_id, topic, partition)
) WITH (fillfactor = 30);
