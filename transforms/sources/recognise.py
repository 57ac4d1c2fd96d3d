"""Telling which kind of source a downloaded file is."""

from pathlib import Path

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import fold
from ingei.transforms.sources import signs
from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.reader import Reader, Sample
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding import header
from ingei.transforms.tabular.opening import files

_TOP_ROWS = 100
_OF_STACKS = (
    r"fuentes? fijas?|chimeneas?|ducto|bhp|mg n?m3|kg h|sistemas? de control|horas (al |por )?día"
    r"|horas de operación|tipo de (caldera|horno)|stacks?"
)


def _is_of(reader: Reader, sample: Sample) -> bool:
    """A register of stacks has places, plants, fuels and consumption, and so the columns of several publishers."""
    if not reader.is_own and signs.in_heading(sample, _OF_STACKS):
        raise InputError(message("register_of_stacks"))
    return reader.recognises(sample)


def kind_of(path: Path) -> str:
    """Raises InputError, with the reason, for a file that is none of ours."""
    for sheet in files.sheets(path, path.name, streamed=True, glance=_TOP_ROWS):
        first_batch = next(sheet.batches, None)
        if first_batch is None:
            continue
        top = cells.trimmed(first_batch.head(_TOP_ROWS))
        texts = top.drop("row").head(header.SEARCHED_ROWS).to_numpy().ravel()
        labels = {text.removeprefix(cells.NUMBER) for text in texts if text}
        words = fold(" ".join(filter(None, texts)))
        for reader in READERS.values():
            found = header.find(top, reader.layout) if header.may_be_in(labels, reader.layout) else None
            if found and not found.missing and _is_of(reader, Sample(path, found, words)):
                return reader.kind
    raise InputError(message("unknown_kind_of_file"))
