"""LaTeX, compiled as a reader would compile it."""

import shutil
import subprocess

from tests.browser import need


def assert_compiles(document, output):
    """Check that the document compiles, with nothing sticking out of the page."""
    pdflatex = need(shutil.which("pdflatex"), "pdflatex")
    flags = ["-interaction=nonstopmode", "-halt-on-error", f"-output-directory={output}"]
    command = [pdflatex, *flags, document.name]
    done = subprocess.run(command, cwd=document.parent, capture_output=True, timeout=120)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert "Overfull" not in log, log
