"""No module of the source imports itself by way of others, not even inside a function or for its types."""

import graphlib

import grimp


def test_there_is_no_cycle():
    graph = grimp.build_graph("bnb", "bounds", "heuristics", "instances", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    graphlib.TopologicalSorter(imports).prepare()
