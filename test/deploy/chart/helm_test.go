// Package chart checks the Helm chart with Helm itself, and with no cluster.
package chart

import (
	"bufio"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	monitoring "github.com/prometheus-operator/prometheus-operator/pkg/apis/monitoring/v1"
	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	yamlstream "k8s.io/apimachinery/pkg/util/yaml"
	strictjson "sigs.k8s.io/json"
	"sigs.k8s.io/yaml"

	"triager/test/deploy/internal/site"
)

const namespace = "security"

// valueSets are files in testdata. Each is laid over the first.
var valueSets = []string{"minimal", "full", "hpa", "bare"}

// KEDA's module brings in its whole operator, so the fields that the chart uses are declared here.
type scaledObject struct {
	meta.TypeMeta   `json:",inline"`
	meta.ObjectMeta `json:"metadata"`
	Spec            struct {
		ScaleTargetRef  core.LocalObjectReference `json:"scaleTargetRef"`
		MinReplicaCount int32                     `json:"minReplicaCount"`
		MaxReplicaCount int32                     `json:"maxReplicaCount"`
		PollingInterval int32                     `json:"pollingInterval"`
		Advanced        struct {
			Autoscaler struct {
				Behavior autoscaling.HorizontalPodAutoscalerBehavior `json:"behavior"`
			} `json:"horizontalPodAutoscalerConfig"`
		} `json:"advanced"`
		Triggers []struct {
			Type              string                    `json:"type"`
			Metadata          map[string]string         `json:"metadata"`
			AuthenticationRef core.LocalObjectReference `json:"authenticationRef"`
		} `json:"triggers"`
	} `json:"spec"`
}

type triggerAuthentication struct {
	meta.TypeMeta   `json:",inline"`
	meta.ObjectMeta `json:"metadata"`
	Spec            struct {
		SecretTargetRef []struct {
			Parameter string `json:"parameter"`
			Name      string `json:"name"`
			Key       string `json:"key"`
		} `json:"secretTargetRef"`
		Env []struct {
			Parameter     string `json:"parameter"`
			Name          string `json:"name"`
			ContainerName string `json:"containerName"`
		} `json:"env"`
	} `json:"spec"`
}

var kinds = map[string]reflect.Type{
	"v1 ConfigMap":                            reflect.TypeFor[core.ConfigMap](),
	"v1 Service":                              reflect.TypeFor[core.Service](),
	"v1 ServiceAccount":                       reflect.TypeFor[core.ServiceAccount](),
	"apps/v1 Deployment":                      reflect.TypeFor[apps.Deployment](),
	"batch/v1 Job":                            reflect.TypeFor[batch.Job](),
	"policy/v1 PodDisruptionBudget":           reflect.TypeFor[policy.PodDisruptionBudget](),
	"autoscaling/v2 HorizontalPodAutoscaler":  reflect.TypeFor[autoscaling.HorizontalPodAutoscaler](),
	"networking.k8s.io/v1 Ingress":            reflect.TypeFor[networking.Ingress](),
	"networking.k8s.io/v1 NetworkPolicy":      reflect.TypeFor[networking.NetworkPolicy](),
	"monitoring.coreos.com/v1 ServiceMonitor": reflect.TypeFor[monitoring.ServiceMonitor](),
	"monitoring.coreos.com/v1 PrometheusRule": reflect.TypeFor[monitoring.PrometheusRule](),
	"keda.sh/v1alpha1 ScaledObject":           reflect.TypeFor[scaledObject](),
	"keda.sh/v1alpha1 TriggerAuthentication":  reflect.TypeFor[triggerAuthentication](),
}

// helm prepares a command that sees none of the user's Helm or Kubernetes settings.
func helm(t *testing.T, args ...string) site.Command {
	t.Helper()
	home := t.TempDir()
	return site.Command{Args: append([]string{site.Need(t, "HELM")}, args...), Env: []string{"HOME=" + home, "KUBECONFIG=" + filepath.Join(home, "none")}}
}

// valueFlags takes names of value sets and snippets of YAML.
func valueFlags(t *testing.T, values ...string) []string {
	t.Helper()
	flags := []string{"--namespace", namespace, "--values", "testdata/minimal.yaml"}
	for _, value := range values {
		path := "testdata/" + value + ".yaml"
		if strings.Contains(value, ":") {
			path = filepath.Join(t.TempDir(), "values.yaml")
			site.Write(t, path, value)
		}
		flags = append(flags, "--values", path)
	}
	return flags
}

func template(t *testing.T, name string, values ...string) site.Command {
	t.Helper()
	return helm(t, append([]string{"template", name, site.Path(t, "deploy/helm")}, valueFlags(t, values...)...)...)
}

type release []meta.Object

func render(t *testing.T, values ...string) release {
	t.Helper()
	return decode(t, template(t, "triager", values...).Run(t))
}

func decode(t *testing.T, manifests string) (objects release) {
	t.Helper()
	for documents := yamlstream.NewYAMLReader(bufio.NewReader(strings.NewReader(manifests))); ; {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return objects
		} else if err != nil {
			t.Fatal(err)
		}
		object, err := decodeStrictly(document)
		if err != nil {
			t.Fatalf("%v\n%s", err, document)
		}
		objects = append(objects, object)
	}
}

// decodeStrictly refuses what the API server does: unknown, miscased and repeated fields, and wrong types.
func decodeStrictly(document []byte) (meta.Object, error) {
	data, err := yaml.YAMLToJSONStrict(document)
	if err != nil {
		return nil, err
	}
	var header meta.TypeMeta
	if err := strictjson.UnmarshalCaseSensitivePreserveInts(data, &header); err != nil {
		return nil, err
	}
	kind, known := kinds[header.APIVersion+" "+header.Kind]
	if !known {
		return nil, errors.New("unknown kind")
	}
	object := reflect.New(kind).Interface().(meta.Object)
	faults, err := strictjson.UnmarshalStrict(data, object)
	return object, errors.Join(append(faults, err)...)
}

func all[T meta.Object](r release) (found []T) {
	for _, object := range r {
		if one, ok := object.(T); ok {
			found = append(found, one)
		}
	}
	return found
}

func find[T meta.Object](r release, name string) (none T, ok bool) {
	for _, object := range all[T](r) {
		if object.GetName() == name {
			return object, true
		}
	}
	return none, false
}

func named[T meta.Object](t *testing.T, r release, name string) T {
	t.Helper()
	object, ok := find[T](r, name)
	if !ok {
		t.Fatalf("the release has no %T named %s", object, name)
	}
	return object
}

func (r release) workers() *core.PodTemplateSpec { return &all[*apps.Deployment](r)[0].Spec.Template }

func (r release) pods() []*core.PodTemplateSpec {
	pods := []*core.PodTemplateSpec{r.workers()}
	for _, job := range all[*batch.Job](r) {
		pods = append(pods, &job.Spec.Template)
	}
	return pods
}

// eachSet runs a test on every value set.
func eachSet(t *testing.T, test func(t *testing.T, set string)) {
	t.Helper()
	for _, set := range valueSets {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			test(t, set)
		})
	}
}

// expect compares a value with YAML.
func expect(t *testing.T, what string, got any, want string) {
	t.Helper()
	var wanted any
	if err := yaml.Unmarshal([]byte(want), &wanted); err != nil {
		t.Fatal(err)
	}
	gotText, _ := yaml.Marshal(got)
	if wantText, _ := yaml.Marshal(wanted); string(gotText) != string(wantText) {
		t.Errorf("%s is\n%swant\n%s", what, gotText, wantText)
	}
}
