"""Makes small EPUBs."""

import html
import zipfile

CONTAINER = """<?xml version="1.0"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles>
<rootfile full-path="OEBPS/book.opf" media-type="application/oebps-package+xml"/></rootfiles></container>"""
DOCUMENTS = {
    "z one.xhtml": '<h1>Morning</h1><p>The tide was low.<a epub:type="noteref" href="#n">1</a></p>',
    "m.xhtml": "<p>Still low.</p>",
    "a.xhtml": '<h1>Noon</h1><p>It turned.</p><h1><a id="night"/>Night</h1><p>It was high.</p>',
}
CONTENTS = [("Morning", "z%20one.xhtml"), ("Noon: ../Café 日?", "a.xhtml"), ("Night", "a.xhtml#night")]


def page(body):
    return f"""<?xml version="1.0" encoding="utf-8"?><!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops">
<head><title>Unread</title><script src="x.js"/></head><body>{body}</body></html>"""


def _list(entries):
    items = (
        f'<li><a href="text/{href}">{html.escape(title)}</a>{_list(under) if under else ""}</li>'
        for title, href, *under in entries
    )
    return f"<ol>{''.join(items)}</ol>"


def _points(entries):
    return "".join(
        f'<navPoint><navLabel><text>{html.escape(title)}</text></navLabel><content src="text/{href}"/>'
        f"{_points(under)}</navPoint>"
        for title, href, *under in entries
    )


def write_book(path, documents=DOCUMENTS, contents=CONTENTS, version=3, files=()):
    """An entry of `contents` is a title, a link, and any entries under it. `files` are added, or replace others."""
    items = [
        f'<item id="d{number}" href="text/{name.replace(" ", "%20")}" media-type="application/xhtml+xml"/>'
        for number, name in enumerate(documents)
    ][::-1]
    all_files = {"mimetype": "application/epub+zip", "META-INF/container.xml": CONTAINER}
    all_files |= {f"OEBPS/text/{name}": page(body) for name, body in sorted(documents.items())}
    if contents and version == 3:
        items.append('<item id="nav" href="nav.xhtml" properties="nav" media-type="application/xhtml+xml"/>')
        all_files["OEBPS/nav.xhtml"] = page(f'<nav epub:type="toc"><h1>The&nbsp;list</h1>{_list(contents)}</nav>')
    elif contents:
        items.append('<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>')
        all_files["OEBPS/toc.ncx"] = f"<ncx><navMap>{_points(contents)}</navMap></ncx>"
    spine = "".join(f'<itemref idref="d{number}"/>' for number in range(len(documents)))
    all_files["OEBPS/book.opf"] = f"""<package xmlns="http://www.idpf.org/2007/opf" version="{version}.0">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Tides</dc:title><dc:creator>Zoë Lee</dc:creator>
</metadata><manifest>{"".join(items)}</manifest><spine>{spine}</spine></package>"""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in (all_files | dict(files)).items():
            if content is not None:
                file.writestr(name, content)
    return path
