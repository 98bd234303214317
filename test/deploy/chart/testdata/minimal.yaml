image: {repository: registry.example/triager}
existingSecret: triager
config:
  kafka:
    brokers: [kafka.example:9092]
