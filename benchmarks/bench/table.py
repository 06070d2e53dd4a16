"""Prints Markdown tables row by row, as results come in."""


def header(*names: str) -> None:
    """Starts a table."""
    print()
    row(*names)
    row(*("---" for _ in names))


def row(*cells: object) -> None:
    """Prints one row; whole numbers get thousands separators."""
    shown = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)
