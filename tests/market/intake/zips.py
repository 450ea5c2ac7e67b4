"""Small submissions for the tests."""

import io
import json
import zipfile


def agent(price=20):
    return f"def offer(view):\n    return [{price}] * 5\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path) if isinstance(path, str) else path
            archive.writestr(entry, content, method)
    return buffer.getvalue()


def notebook(*sources):
    cells = [{"cell_type": "markdown", "source": ["# My agent"]}]
    cells += [{"cell_type": "code", "source": text.splitlines(True)} for text in sources]
    return json.dumps({"cells": cells, "nbformat": 4}).encode()


def write(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def sources(found):
    return {code.name: code.files["agent.py"].decode() for code in found.agents}


def reasons(found):
    return {rejection.name: rejection.reason for rejection in found.rejected}
