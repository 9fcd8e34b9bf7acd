site_name: Meridiana
site_description: Geodetic field astronomy with a theodolite or a total station
strict: true
use_directory_urls: false # so that the built manual opens from a folder, with no server
theme:
  name: readthedocs
  highlightjs: false # which would be fetched from the network
  navigation_depth: 2
extra_css: [manual.css]
hooks: [scripts/manual.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            separate_signature: true
            show_signature_annotations: true
            show_if_no_docstring: true
            members_order: source

nav:
  - README.md
  - workbench.md
  - Three paths:
      - start/azimuth.md
      - start/class.md
      - start/deflection.md
  - En español:
      - es/README.md
      - es/azimut.md
      - es/clase.md
  - The theory:
      - conventions.md
      - adjustment.md
      - equations.md
  - The methods: methods # scripts/manual.py lists the folder
  - Before the night:
      - planning.md
      - charts.md
      - field-page.md
      - lookups.md
  - The field book:
      - field-book.md
      - layouts.md
      - import.md
  - After the night:
      - reducing.md
      - many-books.md
      - verdict.md
      - survey.md
  - The software:
      - accuracy.md
      - speed.md
      - api.md
      - reference.md
      - architecture.md
