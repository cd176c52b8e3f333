"""Write every figure to a folder, with its data and caption."""

from collections.abc import Callable, Sequence
from pathlib import Path

from symrec.errors import InputError
from symrec.report.figures import bounds, branches, dynamics, limit
from symrec.report.figures.style import picture_format, render
from symrec.report.files import check_writable, write_file

_EXHIBITS = (
    bounds.table_1,
    limit.figure_2,
    dynamics.figure_3,
    dynamics.extended_data_figure_1,
    bounds.best_equilibria,
    branches.steady_state_diagram,
)


def write_figures(folder: Path, formats: Sequence[str], progress: Callable[[int, int], None]) -> list[Path]:
    """Return the files written. Nothing is written unless all of them can be."""
    pictures = dict.fromkeys(picture_format(name) for names in formats for name in names.split(","))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {str(folder)!r}: {error.strerror}") from None
    check_writable([folder / "captions.txt"])

    files: dict[str, str | bytes] = {}
    captions = []
    for done, build in enumerate(_EXHIBITS):
        progress(done, len(_EXHIBITS))
        exhibit = build()
        files |= {f"{exhibit.name}.{picture}": render(exhibit.figure, picture) for picture in pictures}
        for panel, table in exhibit.data.items():
            files[f"{exhibit.name}{'-' * bool(panel)}{panel}.csv"] = table.csv()
        if exhibit.latex:
            files[f"{exhibit.name}.tex"] = exhibit.latex
        captions.append(f"{exhibit.name}\n{exhibit.caption}\n")
    files["captions.txt"] = "\n".join(captions)

    paths = [folder / name for name in files]
    check_writable(paths)
    for path, content in zip(paths, files.values(), strict=True):
        write_file(path, content)
    return paths
