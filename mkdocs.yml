site_name: pandas_epi
strict: true
exclude_docs: |
  hooks.py
  __pycache__/
hooks: [docs/hooks.py]
validation:
  omitted_files: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [def_list, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search:
      # Kaplan-Meier finds Kaplan–Meier.
      separator: '[\s\-–,.:;()]+'
nav:
  - Home: index.md
  - Guides:
      - guides/outbreak.md
      - guides/trial.md
      - guides/cohort.md
      - guides/case-control.md
      - guides/survey.md
      - guides/surveillance.md
      - guides/diagnostic.md
      - guides/missing-values.md
  - Reference:
      - reference/data.md
      - reference/choosing.md
      - reference/tables.md
      - reference/strata.md
      - reference/ordered.md
      - reference/paired.md
      - reference/rates.md
      - reference/trends.md
      - reference/impact.md
      - reference/inequality.md
      - reference/models.md
      - reference/outcomes.md
      - reference/clusters.md
      - reference/splines.md
      - reference/survival.md
      - reference/adjusted.md
      - reference/surveys.md
      - reference/imputation.md
      - reference/pooling.md
      - reference/results.md
      - reference/reports.md
      - reference/small-counts.md
      - reference/plots.md
      - reference/large-data.md
      - reference/api.md
  - Project:
      - project/validation.md
      - project/benchmarks.md
      - project/limits.md
      - project/equivalents.md
      - project/datasets.md
      - project/upgrading.md
      - project/architecture.md
