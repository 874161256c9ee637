"""The names of the file formats. They stand apart from the readers, so that --help is quick."""

FORMATS = (
    *("edgelist", "csv", "tsv", "matrix", "mtx", "npz", "metis", "dimacs", "pajek", "alist"),
    *("graphml", "gml", "graph6"),
)
