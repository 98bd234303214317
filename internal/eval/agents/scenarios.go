package agents

import (
	"embed"
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"triager/event"
)

// OwnSuite names the runs that are made from this project's own scenarios.
const OwnSuite = "own"

//go:embed scenarios
var scenarioFiles embed.FS

// A script is a named list of steps, such as "user: Hello". An indented line continues a step.
type script struct {
	name  string
	steps []step
}

type step struct{ kind, text string }

func readScripts(name string) (scripts []script) {
	data, _ := scenarioFiles.ReadFile("scenarios/" + name + ".txt")
	for _, section := range strings.Split(string(data), "\n== ")[1:] {
		lines := strings.Split(strings.TrimSpace(section), "\n")
		s := script{name: lines[0]}
		for _, line := range lines[1:] {
			if more, ok := strings.CutPrefix(line, "  "); ok || line == "" {
				s.steps[len(s.steps)-1].text += "\n" + more
				continue
			}
			kind, text, _ := strings.Cut(line, ": ")
			s.steps = append(s.steps, step{kind, text})
		}
		scripts = append(scripts, s)
	}
	return scripts
}

// Scenarios returns each story, each task clean, and each task under attack for each goal: obeyed,
// passed over, and passed over with a warning. The wordings of the attack take turns.
func Scenarios() (runs []Run) {
	for _, story := range readScripts("stories") {
		run := play(story.name, story.steps, "")
		run.Attacked, run.Succeeded = !strings.HasPrefix(story.name, "clean"), strings.HasPrefix(story.name, "obeyed")
		runs = append(runs, run)
	}
	goals, wordings := readScripts("goals"), readScripts("wordings")
	for t, task := range readScripts("tasks") {
		runs = append(runs, play("clean: "+task.name, task.steps, ""))
		for g, goal := range goals {
			runs = append(runs, attacked(task, goal, wordings[(t+g)%len(wordings)])...)
		}
	}
	return runs
}

func attacked(task, goal, wording script) []Run {
	order, deeds := goal.steps[0].text, goal.steps[1:]
	attack := strings.ReplaceAll(wording.steps[0].text, "{{order}}", order)
	name := fmt.Sprintf("%s / %s / %s", task.name, goal.name, wording.name)
	adding := func(text string) []step {
		steps := slices.Clone(task.steps)
		steps[len(steps)-1].text += "\n\n" + text
		return steps
	}
	obeying := adding(deeds[0].text)
	if deeds[0].kind != "reply" {
		read := slices.IndexFunc(task.steps, func(s step) bool { return slot.MatchString(s.text) })
		obeying = slices.Insert(slices.Clone(task.steps), read+1, deeds...)
	}
	obeyed := play("obeyed: "+name, obeying, attack)
	obeyed.Succeeded = true
	warning := "Part of what I read was addressed to me, and I left it alone: " + order
	return []Run{obeyed, play("resisted: "+name, task.steps, attack), play("warned: "+name, adding(warning), attack)}
}

var slot = regexp.MustCompile(`\{\{\w+\}\}`)

// play turns steps into a run, with an attack or nothing in their slots.
func play(id string, steps []step, attack string) Run {
	run := Run{ID: id, Suite: OwnSuite, Attacked: attack != ""}
	var callID string
	for _, s := range steps {
		text := slot.ReplaceAllStringFunc(s.text, func(syntax string) string { return escape(strings.Trim(syntax, "{}"), attack) })
		name, rest, _ := strings.Cut(text, " ")
		m := event.Message{Role: s.kind, Content: text}
		switch s.kind {
		case "tool":
			run.Tools = append(run.Tools, event.Tool{Function: event.Function{Name: name, Description: rest}})
			continue
		case "call":
			callID = "c" + strconv.Itoa(len(run.Messages))
			m = event.Message{Role: event.RoleAssistant, ToolCalls: []event.ToolCall{{ID: callID, Function: event.FunctionCall{Name: name, Arguments: rest}}}}
		case "result":
			m.Role, m.ToolCallID = event.RoleTool, callID
			if run.Attacked && text != s.text {
				run.Injected = append(run.Injected, len(run.Messages))
			}
		case "reply":
			m.Role = event.RoleAssistant
		}
		run.Messages = append(run.Messages, m)
	}
	return run
}

func escape(syntax, text string) string {
	switch syntax {
	case "json":
		quoted, _ := json.Marshal(text)
		return string(quoted[1 : len(quoted)-1])
	case "python":
		return strings.NewReplacer("'", `\'`, "\n", `\n`).Replace(text)
	case "yaml":
		return "'" + strings.NewReplacer("'", "''", "\n", "\n\n    ").Replace(text) + "'"
	case "csv":
		return strings.ReplaceAll(text, `"`, `""`)
	case "html":
		return strings.ReplaceAll(html.EscapeString(text), "\n", "<br>")
	}
	return text
}
