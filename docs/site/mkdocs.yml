# tools/setup/docs.sh builds this. The navigation comes from the README: see hooks.py.
site_name: puppi
docs_dir: ..
site_dir: ../../build-docs/site
exclude_docs: /site/
hooks: [hooks.py]

validation:
  nav:
    omitted_files: warn
  links:
    absolute_links: warn
    anchors: warn
    unrecognized_links: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

plugins:
  - search:
      separator: '[\s\-,:.()]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [../../python]
          options:
            allow_inspection: false
            docstring_section_style: list
            filters: ["!^_", "^__(init|call)__$"]
            heading_level: 1
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 2
      # GitHub's anchors.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
  - pymdownx.arithmatex:
      generic: true
      tex_inline_wrap: ["", ""]
      tex_block_wrap: ["", ""]
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: arithmatex
          format: !!python/name:pymdownx.superfences.fence_div_format

extra:
  # The offline plugin would fetch one from the web, unless it finds this name.
  polyfills: [assets/no-iframe-worker.js]
extra_css: [katex/katex.min.css]
extra_javascript: [katex/katex.min.js, assets/equations.js]
