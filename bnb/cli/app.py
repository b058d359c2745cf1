"""The list of commands. Each is loaded only when it runs."""

from cyclopts import App, Parameter

import bnb

COMMANDS = {
    "solve": "Find an optimal schedule and prove it.",
    "machines": "Find the fewest machines, or the least capacity, that meet all deadlines.",
    "bounds": "Compare every lower bound that applies with the optimum.",
    "heuristics": "Compare every heuristic that applies with the optimum.",
    "profile": "Show where the nodes go, and what each pruning rule saves.",
    "describe": "Show what a file is read as, with its first job in full.",
    "verify": "Check a schedule and print its value.",
    "generate": "Write seeded random instances of the literature's families.",
    "compile": "Compile the solver ahead of use, as for an image or a server.",
}
"""Each is the function of its name, which returns the exit status. It is in bnb/cli/commands.py, or else:"""
MODULES = {"generate": "generate"} | dict.fromkeys(("bounds", "heuristics", "profile"), "study_commands")

app = App(
    name="bnb",
    help=bnb.__doc__,
    help_format="plaintext",
    version=lambda: bnb.__version__,
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
for position, (name, purpose) in enumerate(COMMANDS.items()):
    app.command(f"bnb.cli.{MODULES.get(name, 'commands')}:{name}", help=purpose, sort_key=position)
