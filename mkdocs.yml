site_name: mincostflow
site_description: Fast, exact minimum-cost flows, each answer with a certificate
exclude_docs: hooks.py
hooks: [docs/hooks.py]

theme:
  name: readthedocs
  hljs_languages: [dockerfile]

nav:
  - Home: index.md
  - tutorial.md
  - Recipes:
      - recipes/README.md
      - recipes/stock.md
      - recipes/lanes.md
      - recipes/students.md
      - recipes/reviewers.md
      - recipes/tracking.md
      - recipes/histograms.md
      - recipes/graph-cut.md
      - recipes/service.md
      - recipes/not-a-flow.md
  - Guide: [guide.md, models.md, matrices.md, interfaces.md, command.md, ranges.md, formats.md]
  - How it works: [algorithms.md, numbers.md, paper.md, benchmarks.md]
  - Building on it: [comparing.md, extending.md, architecture.md, CONTRIBUTING.md]
  - Reference:
      - reference/README.md
      - reference/solving.md
      - reference/networks.md
      - reference/results.md
      - reference/files.md
      - reference/errors.md
      - reference/drop-ins.md
      - reference/paper.md
      - reference/extending.md
not_in_nav: examples/

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: { warn_missing_types: false, returns_named_value: false, returns_multiple_items: false }
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
