apiVersion: v2
name: triager
description: Watches LLM traffic on Kafka, and pages only when an attack worked
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"
keywords: [llm, security, prompt-injection, kafka]
