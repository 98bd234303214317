package testenv

import (
	"context"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kgo"

	"triager/internal/devstack"
)

var brokers = sync.OnceValues(func() ([]string, error) {
	if Full() {
		return strings.Split(os.Getenv(brokersVariable), ","), nil
	}
	cluster, err := devstack.StartEmbedded()
	if err != nil {
		return nil, err
	}
	return cluster.ListenAddrs(), nil
})

// Kafka returns the brokers' addresses. Tests share them, so topics and groups need unique names.
func Kafka(t testing.TB) []string {
	t.Helper()
	addrs, err := brokers()
	if err != nil {
		t.Fatal(err)
	}
	return addrs
}

// ApacheKafka is Kafka for tests that the embedded broker cannot serve: they run in a full run only.
func ApacheKafka(t testing.TB) []string {
	t.Helper()
	if !Full() {
		Skip(t, "Apache Kafka is not running")
	}
	return Kafka(t)
}

// Name returns a name for a topic or group that no other test uses.
func Name(prefix string) string { return prefix + "-" + devstack.RandomHex(6) }

// Admin returns a client for the test broker.
func Admin(t testing.TB) *kafka.Client {
	t.Helper()
	transport := &kafka.Transport{MetadataTTL: time.Second}
	t.Cleanup(transport.CloseIdleConnections)
	return &kafka.Client{Addr: kafka.TCP(Kafka(t)...), Transport: transport, Timeout: patience}
}

// Topic creates a topic with a unique name, which is deleted when the test ends.
func Topic(t testing.TB, partitions int) string {
	t.Helper()
	name := Name("test")
	CreateTopic(t, name, partitions)
	return name
}

// CreateTopic creates the named topic and waits until it is served. It is deleted when the test ends.
func CreateTopic(t testing.TB, name string, partitions int) {
	t.Helper()
	admin := Admin(t)
	reply, err := admin.CreateTopics(t.Context(), &kafka.CreateTopicsRequest{
		Topics: []kafka.TopicConfig{{Topic: name, NumPartitions: partitions, ReplicationFactor: 1}},
	})
	if err == nil {
		err = reply.Errors[name]
	}
	if err != nil {
		t.Fatalf("create topic %s: %v", name, err)
	}
	t.Cleanup(func() {
		// The test may have deleted it already.
		_, _ = admin.DeleteTopics(context.Background(), &kafka.DeleteTopicsRequest{Topics: []string{name}})
	})
	AwaitTopic(t, name, partitions)
}

// AwaitTopic waits until the topic serves so many partitions.
func AwaitTopic(t testing.TB, name string, partitions int) {
	t.Helper()
	admin := Admin(t)
	Eventually(t, "topic "+name, func() bool {
		reply, err := admin.ListOffsets(t.Context(), &kafka.ListOffsetsRequest{
			Topics: map[string][]kafka.OffsetRequest{name: {kafka.LastOffsetOf(partitions - 1)}},
		})
		return err == nil && len(reply.Topics[name]) == 1 && reply.Topics[name][0].Error == nil
	})
}

// Producer returns a producer that writes to the partition each record names. It is of another
// library than Triager's consumer, as people's producers are.
func Producer(t testing.TB, opts ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := kgo.NewClient(append([]kgo.Opt{
		kgo.SeedBrokers(Kafka(t)...), kgo.RecordPartitioner(kgo.ManualPartitioner()),
		kgo.ProducerBatchMaxBytes(36 << 20), kgo.ProducerBatchCompression(kgo.NoCompression()),
		kgo.MetadataMinAge(50 * time.Millisecond), kgo.ProducerLinger(0),
	}, opts...)...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

// Produce writes the values, in order, to one partition.
func Produce(t testing.TB, topic string, partition int, values ...string) {
	t.Helper()
	producer := Producer(t)
	defer producer.Close()
	Send(t, producer, topic, partition, values...)
}

// Send is Produce with a producer of the caller's.
func Send(t testing.TB, producer *kgo.Client, topic string, partition int, values ...string) {
	t.Helper()
	records := make([]*kgo.Record, len(values))
	for i, value := range values {
		records[i] = &kgo.Record{Topic: topic, Partition: int32(partition), Value: []byte(value)}
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if err := producer.ProduceSync(ctx, records...).FirstErr(); err != nil {
		t.Fatalf("produce to %s: %v", topic, err)
	}
}
