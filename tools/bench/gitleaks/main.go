// Command gitleaks times gitleaks' detect package alone over the texts of JSON Lines events on
// standard input, and prints the seconds. Its start-up and the reading are not counted.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/zricethezav/gitleaks/v8/detect"

	"triager/detectors"
	"triager/event"
)

func main() {
	var texts []string
	for events := json.NewDecoder(os.Stdin); events.More(); {
		var ev event.Event
		if err := events.Decode(&ev); err != nil {
			log.Fatal(err)
		}
		for _, part := range detectors.NewConversation(&ev, detectors.NewText).Parts {
			texts = append(texts, part.Raw)
		}
	}
	detector, err := detect.NewDetectorDefaultConfig()
	if err != nil {
		log.Fatal(err)
	}
	started := time.Now()
	for _, text := range texts {
		detector.DetectString(text)
	}
	fmt.Println(time.Since(started).Seconds())
}
