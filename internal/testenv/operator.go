package testenv

import (
	"testing"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// TopicExists asks the broker, and does not create the topic.
func TopicExists(t testing.TB, topic string) bool {
	t.Helper()
	reply, err := Admin(t).Metadata(t.Context(), &kafka.MetadataRequest{Topics: []string{topic}})
	if err != nil {
		t.Fatal(err)
	}
	return reply.Topics[0].Error == nil
}

// DeleteTopic deletes a topic and waits until it is gone.
func DeleteTopic(t testing.TB, topic string) {
	t.Helper()
	reply, err := Admin(t).DeleteTopics(t.Context(), &kafka.DeleteTopicsRequest{Topics: []string{topic}})
	if err != nil || reply.Errors[topic] != nil {
		t.Fatal(err, reply)
	}
	Eventually(t, "the topic to go", func() bool { return !TopicExists(t, topic) })
}

// GrowTopic adds partitions until the topic has so many.
func GrowTopic(t testing.TB, topic string, partitions int) {
	t.Helper()
	reply, err := Admin(t).CreatePartitions(t.Context(), &kafka.CreatePartitionsRequest{
		Topics: []kafka.TopicPartitionsConfig{{Name: topic, Count: int32(partitions)}},
	})
	if err != nil || reply.Errors[topic] != nil {
		t.Fatal(err, reply)
	}
	AwaitTopic(t, topic, partitions)
}

// ResetOffset commits for partition 0 as kafka-consumer-groups --reset-offsets does: from outside
// the group, and without metadata. The broker refuses that until the group's last member has gone.
func ResetOffset(t testing.TB, group, topic string, offset int64) {
	t.Helper()
	admin := Admin(t)
	Eventually(t, "the broker to take the reset", func() bool {
		reply, err := admin.OffsetCommit(t.Context(), &kafka.OffsetCommitRequest{
			GroupID: group, GenerationID: -1, Topics: map[string][]kafka.OffsetCommit{topic: {{Offset: offset}}},
		})
		return err == nil && reply.Topics[topic][0].Error == nil
	})
}

// CommittedOffset returns the group's offset in Kafka for partition 0, or -1.
func CommittedOffset(t testing.TB, group, topic string) int64 {
	t.Helper()
	reply, err := Admin(t).OffsetFetch(t.Context(), &kafka.OffsetFetchRequest{GroupID: group, Topics: map[string][]int{topic: {0}}})
	if err != nil || len(reply.Topics[topic]) == 0 {
		return -1
	}
	return reply.Topics[topic][0].CommittedOffset
}

// Expire deletes the records of partition 0 before an offset, as retention does.
func Expire(t testing.TB, topic string, before int64) {
	t.Helper()
	request := kmsg.NewPtrDeleteRecordsRequest()
	request.TimeoutMillis = int32(patience.Milliseconds())
	request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: topic, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: before}}}}
	if reply, err := request.RequestWith(t.Context(), Producer(t)); err != nil || reply.Topics[0].Partitions[0].ErrorCode != 0 {
		t.Fatal(err, reply)
	}
}
