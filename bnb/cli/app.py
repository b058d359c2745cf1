"""The list of commands. Each is loaded only when it runs."""

from cyclopts import App, Parameter

import bnb

COMMANDS = {
    "solve": "Find an optimal schedule and prove it.",
    "machines": "Find the fewest machines, or the least capacity, that meet all deadlines.",
    "bounds": "Compare every lower bound that applies with the optimum.",
    "heuristics": "Compare every heuristic that applies with the optimum.",
    "profile": "Show where the nodes go, and what each pruning rule saves.",
    "compare": "Run configurations on instances with several seeds, and compare them.",
    "audit": "Test your own rule, bound, branching or node order against brute force.",
    "describe": "Show what a file is read as, with its first job in full.",
    "verify": "Check a schedule and print its value.",
    "diff": "Compare two plans: their figures, and order by order.",
    "check": "Check a certificate and print the bound that it proves.",
    "template": "Write a workbook to fill in with orders, work centres and downtime.",
    "generate": "Write seeded random instances of the literature's families.",
    "compile": "Compile the solver ahead of use, as for an image or a server.",
}
"""Each is the function of its name, which returns the exit status."""
MODULES = {
    "commands": ("solve", "machines", "describe", "verify", "diff", "check"),
    "study_commands": ("bounds", "heuristics", "profile"),
    "compare": ("compare", "audit"),
    "template": ("template",),
    "generate": ("generate",),
    "compile": ("compile",),
}

app = App(
    name="bnb",
    help=bnb.__doc__,
    help_format="plaintext",
    version=lambda: bnb.__version__,
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
for module, names in MODULES.items():
    for name in names:
        app.command(f"bnb.cli.{module}:{name}", help=COMMANDS[name], sort_key=list(COMMANDS).index(name))
