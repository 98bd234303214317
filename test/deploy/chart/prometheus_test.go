package chart

import (
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/prometheus/model/labels"
	"github.com/prometheus/prometheus/model/textparse"
	"github.com/prometheus/prometheus/promql"
	"github.com/prometheus/prometheus/promql/parser"
	"github.com/prometheus/prometheus/storage"
	"github.com/prometheus/prometheus/util/annotations"
)

var promQL = parser.NewParser(parser.Options{})

// parseMetrics returns the series of a scrape, with what Prometheus adds for the chart's ServiceMonitor.
func parseMetrics(t *testing.T, text string) (series []labels.Labels) {
	t.Helper()
	for scrape := textparse.NewPromParser([]byte(text+"up 1\n"), labels.NewSymbolTable(), false); ; {
		entry, err := scrape.Next()
		if errors.Is(err, io.EOF) {
			return series
		} else if err != nil {
			t.Fatal(err)
		}
		if entry == textparse.EntrySeries {
			var own labels.Labels
			scrape.Labels(&own)
			series = append(series, labels.NewBuilder(own).Set("namespace", namespace).Set("job", "triager").Set("instance", "worker").Labels())
		}
	}
}

func matches(series labels.Labels, matchers []*labels.Matcher) bool {
	return !slices.ContainsFunc(matchers, func(m *labels.Matcher) bool { return !m.Matches(series.Get(m.Name)) })
}

// expectRealSeries fails unless each selector of a query, with its label values, picks a series, and each
// label that it groups by or that its text shows is on one of those.
func expectRealSeries(t *testing.T, series []labels.Labels, query, text string) {
	t.Helper()
	expr, err := promQL.ParseExpr(query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	var picked []labels.Labels
	for _, matchers := range parser.ExtractSelectors(expr) {
		found := slices.DeleteFunc(slices.Clone(series), func(s labels.Labels) bool { return !matches(s, matchers) })
		if picked = append(picked, found...); len(found) == 0 {
			t.Errorf("%s: the worker has no series %v", query, matchers)
		}
	}
	var used []string
	for _, match := range shownLabel.FindAllStringSubmatch(text, -1) {
		used = append(used, match[1])
	}
	parser.Inspect(expr, func(node parser.Node, _ []parser.Node) error {
		if aggregate, ok := node.(*parser.AggregateExpr); ok {
			used = append(used, aggregate.Grouping...)
		}
		return nil
	})
	for _, name := range used {
		if !slices.ContainsFunc(picked, func(s labels.Labels) bool { return s.Has(name) }) {
			t.Errorf("%s: no series has the label %s", query, name)
		}
	}
}

var shownLabel = regexp.MustCompile(`\{\{\s*(?:\$labels\.)?(\w+)\s*\}\}`)

// A course gives the series that a selector picks a value, or for a counter a rise each minute. NaN removes them.
type course struct {
	selector string
	value    float64
}

const historyMinutes = 120

// history is two hours of the series. A later course wins, and a series without one stays at zero.
func history(t *testing.T, series []labels.Labels, courses ...course) storage.Queryable {
	t.Helper()
	values := make([]float64, len(series))
	for _, c := range courses {
		matchers, err := promQL.ParseMetricSelector(c.selector)
		if err != nil {
			t.Fatal(err)
		}
		for i := range series {
			if matches(series[i], matchers) {
				values[i] = c.value
			}
		}
	}
	return &storage.MockQueryable{MockQuerier: &storage.MockQuerier{SelectMockFunction: func(_ bool, _ *storage.SelectHints, matchers ...*labels.Matcher) storage.SeriesSet {
		var set seriesSet
		for i, metric := range series {
			if matches(metric, matchers) && !math.IsNaN(values[i]) {
				set.rest = append(set.rest, promql.NewStorageSeries(promql.Series{Metric: metric, Floats: points(metric.Get("__name__"), values[i])}))
			}
		}
		return &set
	}}}
}

func points(name string, value float64) []promql.FPoint {
	points := make([]promql.FPoint, historyMinutes+1)
	for minute := range points {
		points[minute] = promql.FPoint{T: int64(minute) * time.Minute.Milliseconds(), F: value}
		if strings.HasSuffix(name, "_total") || strings.HasSuffix(name, "_bucket") {
			points[minute].F *= float64(minute)
		}
	}
	return points
}

type seriesSet struct {
	at   storage.Series
	rest []storage.Series
}

func (s *seriesSet) Next() bool {
	if len(s.rest) == 0 {
		return false
	}
	s.at, s.rest = s.rest[0], s.rest[1:]
	return true
}

func (s *seriesSet) At() storage.Series              { return s.at }
func (*seriesSet) Err() error                        { return nil }
func (*seriesSet) Warnings() annotations.Annotations { return nil }

// evaluate runs a query with Prometheus's engine at the end of a history.
func evaluate(t *testing.T, data storage.Queryable, query string) promql.Vector {
	t.Helper()
	engine := promql.NewEngine(promql.EngineOpts{MaxSamples: 1e6, Timeout: time.Minute, Parser: promQL})
	instant, err := engine.NewInstantQuery(t.Context(), data, nil, query, time.Unix(60*historyMinutes, 0))
	if err != nil {
		t.Fatal(err)
	}
	vector, err := instant.Exec(t.Context()).Vector()
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return vector
}
