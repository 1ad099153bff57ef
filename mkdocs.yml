site_name: pareto-rail
site_description: How many trains fit on a railway, and what more of one kind costs of another.
strict: true
use_directory_urls: false
exclude_docs: /tools/
hooks: [docs/tools/hooks.py]
extra_css: [site.css]
watch: [README.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # The site loads nothing from the internet.
  font: false
  icon: {logo: material/train}
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

plugins:
  # Chinese has no spaces. Material splits it into words with jieba, and marks their ends with U+200B.
  - search:
      separator: '[\s\u200b\-,:!=\[\]()"`/、（）]+|\.(?!\d)'

markdown_extensions:
  - tables
  - toc:
      permalink: true
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true

nav:
  - Start:
      - Overview: index.md
      - concepts.md
      - Tutorial: tutorial.md
      - tutorial-gtfs.md
      - glossary.md
  - Describe a railway:
      - scenario.md
      - rules.md
      - cycles.md
      - resources.md
      - options.md
      - limits.md
  - Start from a timetable:
      - import.md
      - inference.md
      - fit.md
      - tables.md
      - netzgrafik.md
  - Find a front:
      - sweeps.md
      - runs.md
  - Choose and judge a point:
      - explorer.md
      - editing.md
      - occupancy.md
      - delays.md
  - Models of one line:
      - Overview: models/lines.md
      - models/shared-cars.md
      - models/dedicated-trains.md
      - models/hsr-express.md
      - models/short-turn.md
  - Commands and Python:
      - commands.md
      - python.md
      - pyomo.md
  - How it works:
      - method.md
      - formulations/search.md
      - formulations/timetable.md
      - formulations/cycle.md
      - formulations/flow.md
      - formulations/options.md
      - formulations/spread.md
      - benchmarks.md
      - thesis.md
      - references.md
  - Develop:
      - extending.md
      - trace.md
      - add-a-rule.md
