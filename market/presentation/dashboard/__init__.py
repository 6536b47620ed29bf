"""The live dashboard, a Solara page. It needs the `app` extra.

Read `lesson.py` (what is run), `page.py` (what is shown, and the step buttons) and `controls.py`
(the settings). A round looks as it does in the replay: see `plots/frames.py`. `launch.py` starts
the server, and passes it the command line's choices.

In Solara, a function marked `@solara.component` puts on the page whatever widgets it makes. It is
called again whenever its arguments change, or a reactive value that it has read (`settings.value`)
is set. What must outlast one call is kept by `use_reactive`, `use_state` or `use_memo`.
"""
