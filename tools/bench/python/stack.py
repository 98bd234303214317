"""Time the stack that a user would assemble from PyPI. Reads JSON Lines events; prints seconds."""

import json
import sys
import time
from importlib import import_module
from typing import Any

PATTERN_RECOGNISERS = (
    "CreditCardRecognizer",
    "CryptoRecognizer",
    "EmailRecognizer",
    "IbanRecognizer",
    "IpRecognizer",
    "PhoneRecognizer",
    "UsSsnRecognizer",
)


class Stack:
    """The libraries are loaded by name, so that the type checker does not need them installed."""

    def __init__(self) -> None:
        # Presidio would otherwise try to download the list of public suffixes.
        tldextract: Any = import_module("tldextract")
        tldextract.extract = tldextract.TLDExtract(suffix_list_urls=(), cache_dir=None)
        deconvolute = import_module("deconvolute")
        presidio = import_module("presidio_analyzer.predefined_recognizers")
        self.signatures = deconvolute.SignatureScanner()
        self.language = deconvolute.LanguageScanner()
        self.recognisers = [getattr(presidio, name)() for name in PATTERN_RECOGNISERS]
        self.secrets = import_module("detect_secrets.core.scan")
        self.kavach = import_module("kavach")

    def inspect(self, prompt: str, response: str) -> float:
        self.language.check(response, reference_text=prompt)
        personal, secret = {}, {}
        for text in (prompt, response):
            personal[text] = [
                found
                for recogniser in self.recognisers
                for found in recogniser.analyze(
                    text, recogniser.supported_entities, None
                )
            ]
            secret[text] = [
                found
                for line in text.splitlines()
                if line.strip()
                for found in self.secrets.scan_line(line)
            ]
        signals = {
            "promptInjection": not self.signatures.check(prompt).safe,
            "piiExfil": bool(personal[response]),
            "credentialLeak": bool(secret[response]),
        }
        return float(self.kavach.score(signals).score)


def main() -> None:
    events = [json.loads(line) for line in sys.stdin]
    stack = Stack()
    with import_module("detect_secrets.settings").default_settings():
        # The first pass loads language models, which is start-up and is not counted.
        for event in events:
            stack.language.check(
                event.get("response", ""), reference_text=event.get("prompt", "")
            )
        started = time.perf_counter()
        for event in events:
            stack.inspect(event.get("prompt", ""), event.get("response", ""))
        print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
