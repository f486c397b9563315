format: jb-book
root: chapters/welcome
parts:
  - caption: Lessons
    numbered: 2
    chapters:
      - file: chapters/01-lines
  - caption: Appendices
    chapters:
      - file: chapters/sums
