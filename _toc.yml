format: jb-book
root: book/intro
parts:
  - caption: The 1973 study
    numbered: 1
    chapters:
      - file: book/derivation
      - file: book/populations
      - file: book/sampling
      - file: book/bias_tables
      - file: book/correction
      - file: book/intervals
      - file: book/greenhouse_geisser
  - caption: What 1973 left open
    numbered: 1
    chapters:
      - file: book/distribution
      - file: book/estimators
      - file: book/coverage
      - file: book/planning
  - caption: The linear model
    numbered: 1
    chapters:
      - file: book/linear_hypothesis
      - file: book/rank_reduction
      - file: book/repeated_measures
      - file: book/your_data
  - caption: For a course
    chapters:
      - file: book/explorer
      - file: book/instructors
  - caption: Reference
    chapters:
      - file: book/scoreboard
      - file: book/notation
      - file: book/api
      - file: book/commands
      - file: book/sources
      - file: book/bibliography
