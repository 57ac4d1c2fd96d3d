"""The words by which a file shows its kind. Many tables have a place and a quantity, so columns alone prove little."""

import re
from collections.abc import Iterable
from pathlib import Path

from ingei.schemas.text import fold
from ingei.transforms.sources.reader import Sample
from ingei.transforms.tabular.finding.header import spellings, unaccented


def among(texts: Iterable[str | None], pattern: str) -> bool:
    """Whether a text has these whole words, also if it joins them as `ventasGNV2023` does."""
    words = re.compile(rf"\b(?:{unaccented(pattern)})\b")
    return any(words.search(spelt) for text in texts if text for spelt in spellings(text))


def name_of(file: str | Path) -> str:
    """A file's own name: its folder may be called anything."""
    return Path(file).stem


def in_header(sample: Sample, pattern: str) -> bool:
    return among(sample.header.labels, pattern)


def in_heading(sample: Sample, pattern: str) -> bool:
    """In the file's name, its titles or its header, and not in its rows."""
    first_label = next(filter(None, map(fold, sample.header.labels)))
    header = " ".join(filter(None, map(fold, sample.header.labels)))
    titles = sample.text.partition(header if header in sample.text else first_label)[0]
    return among([name_of(sample.path), titles, *sample.header.groups, *sample.header.labels], pattern)


def anywhere(sample: Sample, pattern: str) -> bool:
    """In the file's name, or in its first rows."""
    return in_heading(sample, pattern) or bool(re.search(rf"\b(?:{unaccented(pattern)})\b", sample.text))
