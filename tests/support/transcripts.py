"""Running the examples of a Markdown page, in order, in the current folder.

A `python` block is executed, or run as a doctest if it has `>>>`; a page's blocks share their
names. In a `console` block a line that starts with `$ ` is a command, and what follows is its
output. A command must succeed unless the output shown has an error, and output that is shown
must match, but for `...` and for times, sizes and counts of I/O. With WGSDB_UPDATE=1 the page
is rewritten with the real output instead; read the diff.

After `$ wgsdb FILE`, lines that start with the prompt `wgsdb> ` are typed into that shell.
"""

import doctest
import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import closing, redirect_stderr, redirect_stdout
from pathlib import Path

import wgsdb
from support.shell import run
from wgsdb.tools.cli.session import Session
from wgsdb.tools.cli.shell.script import run_line

BLOCK = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on after a backslash, and through a here-document.
STEP = re.compile(
    r"^\$ (?P<command>.*<<-? ?'?(?P<end>\w+)'?.*\n(?:.*\n)*?(?P=end)\n|(?:.*\\\n)*.*\n)"
    r"(?P<output>(?:(?!\$ ).*\n)*)",
    re.MULTILINE,
)
UNSTEADY = [
    (r"[\d.,]+ ?(?:[µum]?s|seconds|min)\b", "TIME"),
    (r"[\d.,]+ ?(?:bytes|[kKMGT]i?B)\b", "SIZE"),
    (r'("(?:seconds|bytes|disk_bytes|pages|reads)": )[^,}]+', r"\1N"),
    (r"^io: .*", "io"),
    (r"[\d,]+ pages?\b", "PAGES"),
    (r"[ \t]+", " "),
    (r" $", ""),
]


def check_page(page: Path) -> None:
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}

    def check_block(block):
        line = text.count("\n", 0, block.start(2))
        if block[1] == "python":
            _run_python(block[2], names, page, line)
            return block[0]
        assert block[2].startswith("$ "), f"{page}:{line + 1}: a console block starts with `$ `"
        steps = STEP.sub(lambda step: _run_step(step, f"{page}:{line}"), block[2])
        return f"```console\n{steps}```"

    try:
        updated = BLOCK.sub(check_block, text)
    finally:
        for value in names.values():
            if isinstance(value, wgsdb.Database):
                value.close()
    if updated != text:
        page.write_text(updated, encoding="utf-8")


def _run_python(source, names, page, line):
    if not source.startswith(">>>"):
        exec(compile("\n" * line + source, page, "exec"), names)
        return
    test = doctest.DocTestParser().get_doctest(source, names, page.name, str(page), line)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    failed = runner.run(test, out=report.append, clear_globs=False).failed
    names.update(test.globs)
    assert not failed, "".join(report)


def _run_step(step, where):
    """Run one command. Returns the step as the page should have it."""
    command, shown = step["command"], step["output"].rstrip("\n")
    typed = re.findall(r"^wgsdb\*?> (.*)", shown, re.MULTILINE)
    status, output = _run_session(command, typed) if typed else _run_command(command)
    output = output.rstrip("\n").replace(os.path.realpath(".") + os.sep, "")
    problem = f"{where}: $ {command}\nshown:\n{shown}\n\nprinted (status {status}):\n{output}"
    assert (status != 0) == bool(re.search(r"^error: ", shown, re.MULTILINE | re.I)), problem
    if not shown or _matches(shown, output):
        return step[0]
    assert os.environ.get("WGSDB_UPDATE"), problem
    return f"$ {command}{output}{step['output'][len(shown) :]}"


def _run_command(command):
    """A plain `wgsdb` command runs in this process, which is far quicker."""
    unquoted = re.sub(r"'[^']*'|\"[^\"]*\"", "", command)
    if command.startswith("wgsdb ") and not re.search(r"[|<>&;$*]", unquoted):
        outcome = run(*shlex.split(command.replace("\\\n", ""), comments=True)[1:], merged=True)
        return outcome.status, outcome.out
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PATH": path, "PYTHONUTF8": "1"},
        encoding="utf-8",
    )
    return done.returncode, done.stdout


def _run_session(command, lines):
    printed, worst = io.StringIO(), 0
    with (
        closing(Session(shlex.split(command)[1])) as session,
        redirect_stdout(printed),
        redirect_stderr(printed),
    ):
        for line in lines:
            print(f"wgsdb{'*' * (session.transaction is not None)}> {line}")
            worst = max(worst, run_line(session, line))
    return worst, printed.getvalue()


def _matches(shown, output):
    for pattern, replacement in UNSTEADY:
        shown = re.sub(pattern, replacement, shown, flags=re.MULTILINE)
        output = re.sub(pattern, replacement, output, flags=re.MULTILINE)
    pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
    return re.fullmatch(pattern, output.strip(), re.DOTALL) is not None
