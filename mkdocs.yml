site_name: pt_numba
site_description: Holter ECG analysis with a fast Pan-Tompkins detector
use_directory_urls: false # so that the pages also open from a folder, without a server
exclude_docs: |
  *.py
  __pycache__/
  notebooks/checked.csv
  notebooks/results/

theme:
  name: material
  font: false # the default fonts would be loaded from another site
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    primary: white

extra_css: [site.css]
hooks: [docs/site_hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [docs/site_docstrings.py]
            filters: ["!^_"]
            force_inspection: true # some docstrings are completed at import
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start: index.md
  - Tasks:
      - analyze.md
      - viewer.md
      - corrections.md
      - findings.md
      - fibrillation.md
      - hrv.md
      - epochs.md
      - waves.md
      - neurokit.md
      - stages.md
      - citing.md
  - Details:
      - api.md
      - Reference: reference.md
      - files.md
      - outputs.md
      - labels.md
      - scoring.md
      - classic.md
      - upgrading.md
  - How it works, and how well:
      - algorithm.md
      - departures.md
      - models.md
      - accuracy.md
      - performance.md
  - Development:
      - CONTRIBUTING.md
      - architecture.md
      - kernels.md
      - regressions.md
