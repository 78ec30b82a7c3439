site_name: gamelcp
site_description: Exact game equilibria, evolutionarily stable strategies and LCPs, in Python

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 3

extra_css: [style.css]
hooks: [docs/hooks/project_files.py]
exclude_docs: hooks/
watch: [README.md, CONTRIBUTING.md, gamelcp]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/hooks/public_api.py]
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            docstring_section_style: list
            docstring_options:
              # One entry often describes several arguments, as in "rows, cols: The labels".
              warn_unknown_params: false
              warn_missing_types: false
              returns_multiple_items: false
              returns_named_value: false

nav:
  - Home: index.md
  - Getting started:
      - Tutorial: tutorial.md
      - glossary.md
      - questions.md
      - input.md
  - Nash equilibria:
      - Two players: games.md
      - Sets of equilibria: sets.md
      - Symmetry: symmetry.md
      - Game trees: trees.md
      - many-players.md
      - LCPs and programs: lcp.md
  - Evolution:
      - ESS: evolution.md
      - Dynamics: dynamics.md
      - Continuous traits: traits.md
  - Parameters and data:
      - regimes.md
      - studies.md
      - Clusters and checkpoints: clusters.md
      - Estimating payoffs: estimates.md
      - Fitting behaviour: behaviour.md
      - Ranking from matches: matches.md
  - Publishing:
      - Tables and figures: papers.md
      - Published results: published.md
  - Reference:
      - api.md
      - reference/games.md
      - reference/results.md
      - reference/studies.md
      - reference/lcp.md
      - reference/catalog.md
      - reference/plot.md
      - commands.md
      - reference/formats.md
      - Example files: games/README.md
  - About:
      - From other packages: migrating.md
      - compatibility.md
      - Algorithms: algorithms.md
      - benchmarks.md
      - architecture.md
      - CONTRIBUTING.md
