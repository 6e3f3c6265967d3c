"""Adds the README, the contributors' guide and the examples to the site, so their links work."""

from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent
AT_THE_ROOT = {"index.md": "README.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}


def on_files(files, config):
    examples = [path for path in (ROOT / "examples").iterdir() if path.is_file()]
    added = {f"examples/{path.name}": path for path in examples}
    added["examples/plugin/README.md"] = ROOT / "examples/plugin/README.md"
    added |= {uri: ROOT / name for uri, name in AT_THE_ROOT.items()}
    for uri, path in added.items():
        files.append(File.generated(config, uri, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown, page, **_):
    """On the site, the folder ``docs`` and the root of the repository are one."""
    if page.file.generated_by:
        return markdown.replace("](docs/", "](").replace("../docs/", "../")
    to_the_top = "../" * page.file.src_uri.count("/")
    markdown = markdown.replace(f"]({to_the_top}../README.md", f"]({to_the_top}index.md")
    return markdown.replace(f"]({to_the_top}../", f"]({to_the_top}")
