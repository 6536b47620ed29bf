"""The `market` program.

A command is a function. Its parameters become flags, and its docstring becomes its --help. To add
one, copy `convert` in `markets.py` and list it in `main.py`. Import what is heavy (pandas,
matplotlib) inside the function, to keep --help quick.

The commands:

    runs.py           run, compare, explain and app
    wages.py          wages
    plot.py           plot
    markets.py        examples, inputs and convert
    stable.py         stable and reduce
    school_choice.py  assign and manipulate
    coursework.py     worksheet and check
    sweeps.py         sweep, price and tune

What they share:

    main.py           the entry point
    options.py        single options, the prices, and the run options such as --deadline
    source.py         the options that say which market to read or draw
    people.py         the options that name people
    groups.py         lets a parameter such as `source: Source` stand for a group of flags
    progress_bar.py   shows that a command is at work
"""
