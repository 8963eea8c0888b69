# scripts/docs.sh builds this site. It loads nothing from other hosts.
site_name: dipso
use_directory_urls: false  # so that the site also opens from a folder

theme:
  name: readthedocs
  highlightjs: false  # it would come from a CDN; Pygments colours the code instead
  navigation_depth: 3
extra_css: [site.css]

hooks: [scripts/docs_hooks.py]
watch: [README.md, dipso_core, pipeline]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search  # needs a web server, such as that of: mkdocs serve
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 2
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Planner's guide:
      - planning.md
      - workbook.md
      - reading-a-plan.md
      - planning-again.md
      - shops.md
      - formats.md
      - solving.md
      - model.md
  - Researcher's guide:
      - research.md
      - sweeps.md
      - own-algorithm.md
      - study.md
      - report.md
      - store.md
      - cluster.md
  - Methods and results:
      - algorithm.md
      - results.md
      - memetic.md
      - performance.md
      - notes.md
  - Reference:
      - reference.md
      - glossary.md
      - architecture.md
