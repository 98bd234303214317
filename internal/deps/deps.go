//go:build deps

// Package deps holds the module's dependencies in go.mod until their users exist.
package deps

import (
	_ "github.com/coreos/go-oidc/v3/oidc"
	_ "github.com/hillu/go-yara/v4"
	_ "github.com/jackc/pgx/v5/pgxpool"
	_ "github.com/jackc/pgx/v5/stdlib"
	_ "github.com/jonreiter/govader"
	_ "github.com/klauspost/compress/zstd"
	_ "github.com/nyaruka/phonenumbers"
	_ "github.com/oschwald/maxminddb-golang/v2"
	_ "github.com/pemistahl/lingua-go"
	_ "github.com/pressly/goose/v3"
	_ "github.com/prometheus/client_golang/prometheus/promhttp"
	_ "github.com/prometheus/client_golang/prometheus/testutil"
	_ "github.com/segmentio/kafka-go"
	_ "github.com/segmentio/kafka-go/sasl/scram"
	_ "github.com/slack-go/slack"
	_ "github.com/spf13/cobra"
	_ "github.com/twmb/franz-go/pkg/kfake"
	_ "github.com/twmb/franz-go/pkg/kgo"
	_ "github.com/zricethezav/gitleaks/v8/detect"
	_ "go.opentelemetry.io/proto/otlp/trace/v1"
	_ "go.yaml.in/yaml/v3"
	_ "golang.org/x/sync/errgroup"
	_ "golang.org/x/term"
	_ "golang.org/x/text/unicode/norm"
	_ "golang.org/x/time/rate"
	_ "pgregory.net/rapid"
)
