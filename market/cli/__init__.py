"""The `market` program.

A command is a function. Its parameters become flags, and its docstring becomes its --help. To add
one, copy `convert.py` and list it in `main.py`. Import what is heavy (pandas, matplotlib) inside
the function, to keep --help quick.

The commands:

    runs.py         run, compare and examples; run_output.py has what they print, and
                    run_files.py what they save
    classroom.py    explain, reduce, stable and app
    pictures.py     plot; plot_kinds.py has the kinds of picture
    schools.py      assign
    lies.py         manipulate
    wages.py        wages; wage_source.py has its market, and wage_run.py its runs
    marking.py      check; marker.py judges each matching, and class_reports.py a folder
    worksheets.py   worksheet
    sweeps.py       sweep and price
    tuning.py       tune
    convert.py      convert
    inputs.py       inputs

Options that commands share are in `options.py` and `people.py`, or come in groups. A parameter
such as `source: Source` stands for all the flags of its group (see `groups.py`):

    Prices          the prices (options.py)
    RunOptions      --deadline and the like (run_options.py)
    TableOptions    how tables are read (table_options.py)
    FileSource      TableOptions, and which file or example to read (file_source.py)
    Source          FileSource, or one random market (source.py, with tastes.py)
    Grid            FileSource, or many random markets (grid.py, with tastes.py)

`flags.py` tidies --help, and `waiting.py` shows a progress bar.
"""
