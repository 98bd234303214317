// Generate writes the bundled YARA rules from their grammar. YARA's regular expressions have no
// named parts, take only ASCII and allow 128 branches, so the rules would be unreadable without it.
package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
)

const wordsFile, gateName = "words.yaml", "gate.txt"

// A ruleFile is one file of the grammar. Its words add to the shared ones.
type ruleFile struct {
	Words map[string]string `yaml:"words"`
	Rules []rule            `yaml:"rules"`
}

func main() {
	if err := run("."); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(dir string) error {
	files, err := generate(filepath.Join(dir, "grammar"))
	if err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// generate returns the text of each YARA file, and of the gate's, by its name.
func generate(dir string) (map[string]string, error) {
	shared, err := read(filepath.Join(dir, wordsFile))
	if err != nil {
		return nil, err
	}
	paths, err := filepath.Glob(filepath.Join(dir, "*.yaml"))
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	var gateFile strings.Builder
	gateFile.WriteString("// Code generated from grammar by \"go generate ./rules\". DO NOT EDIT.\n")
	for _, path := range paths {
		name := filepath.Base(path)
		if name == wordsFile {
			continue
		}
		file, err := read(path)
		if err != nil {
			return nil, err
		}
		words := newGrammar(shared.Words, file.Words)
		var out strings.Builder
		fmt.Fprintf(&out, "// Code generated from grammar/%s by \"go generate ./rules\". DO NOT EDIT.\n", name)
		for _, r := range file.Rules {
			if err := r.write(&out, &gateFile, words); err != nil {
				return nil, fmt.Errorf("%s: rule %s: %w", path, r.Name, err)
			}
		}
		files[strings.TrimSuffix(name, ".yaml")+".yar"] = out.String()
	}
	files[gateName] = gateFile.String()
	return files, nil
}

func read(path string) (ruleFile, error) {
	var file ruleFile
	data, err := os.ReadFile(path)
	if err != nil {
		return file, err
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	if err := decoder.Decode(&file); err != nil {
		return file, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}
