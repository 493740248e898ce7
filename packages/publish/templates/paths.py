"""Absolute paths: `prefix`, and each product by its variable. What differs between packages is in artifact.json."""


def _read():
    import json
    import os

    folder = os.path.dirname(os.path.abspath(__file__))
    with open(os.path.join(folder, "artifact.json"), encoding="utf-8") as file:
        artifact = json.load(file)
    prefix = os.path.join(folder, "prefix")
    paths = {name: os.path.join(prefix, *path.split("/")) for name, path in artifact["products"].items()}
    return {"prefix": prefix, **paths}, [paths[name] for name in artifact["commands"]]


_paths, _programs = _read()
__all__ = list(_paths)
globals().update(_paths)
