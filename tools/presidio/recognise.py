"""Run Presidio's pattern recognisers over JSON Lines files and print their spans.

Usage: recognise.py FILE.jsonl.gz...
"""

import gzip
import json
import sys
from importlib import import_module
from typing import Protocol

RECOGNISERS = [
    "AbaRoutingRecognizer",
    "CaSinRecognizer",
    "CreditCardRecognizer",
    "CryptoRecognizer",
    "EmailRecognizer",
    "IbanRecognizer",
    "InAadhaarRecognizer",
    "IpRecognizer",
    "MacAddressRecognizer",
    "NhsRecognizer",
    "PhoneRecognizer",
    "UkNinoRecognizer",
    "UsItinRecognizer",
    "UsLicenseRecognizer",
    "UsSsnRecognizer",
]


class Result(Protocol):
    """What is read of Presidio's RecognizerResult."""

    entity_type: str
    start: int
    end: int
    score: float


class Presidio:
    """The recognisers, without the language model that adds context.

    The packages are imported by name, so that linting does not need them installed.
    """

    def __init__(self) -> None:
        # The default extractor downloads the public suffix list; this one uses its own copy.
        tldextract = import_module("tldextract")
        offline = tldextract.TLDExtract(suffix_list_urls=(), cache_dir=None)
        vars(tldextract)["extract"] = offline
        predefined = import_module("presidio_analyzer.predefined_recognizers")
        self.recognisers = [getattr(predefined, name)() for name in RECOGNISERS]

    def recognise(self, text: str) -> list[Result]:
        """Return every recogniser's results."""
        results: list[Result] = []
        for each in self.recognisers:
            found = each.analyze(text, each.supported_entities, None) or []
            results += each.remove_duplicates(found)
        return results


def main(paths: list[str]) -> None:
    """Print one line of spans for each row."""
    presidio = Presidio()
    for path in paths:
        with gzip.open(path, "rt", encoding="utf-8") as lines:
            for line in lines:
                row = json.loads(line)
                spans = [
                    {
                        "label": result.entity_type,
                        "start": result.start,
                        "end": result.end,
                        "score": result.score,
                    }
                    for result in presidio.recognise(row["text"])
                ]
                print(json.dumps({"id": row["id"], "spans": spans}))


if __name__ == "__main__":
    main(sys.argv[1:])
