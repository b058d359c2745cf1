"""The hunt for wrong answers: draw a question, ask every solver, and shrink any disagreement."""
