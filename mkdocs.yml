site_name: skewinterp
theme:
  name: readthedocs
nav:
  - index.md
  - tutorial.md
  - sampled-data.md
  - conventions.md
  - backends.md
  - rounding.md
  - coefficients.md
  - ideals.md
  - zeros.md
  - twisted.md
  - factoring.md
  - matrices.md
  - writing-a-backend.md
  - command-line.md
  - files.md
  - python.md
  - large-jobs.md
  - performance.md
  - benchmarks.md
  - paper.md
  - architecture.md
  - api.md
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            show_bases: false
            show_source: false
            docstring_options:
              warnings: false
