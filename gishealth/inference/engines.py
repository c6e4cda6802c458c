"""The engines that can match the rules."""

from gishealth.inference.matching import Engine, match
from gishealth.knowledge_base.problems import InputError, did_you_mean

# Without --no-cache-dir, pip would install again a wheel that it once built without the flag.
_HOW_TO_GET_DURABLE = """\
The durable engine needs durable-rules, which {}.
With a C compiler at hand, run this in your checkout of gishealth:{}
  python -m pip install --no-cache-dir ".[durable]"
On Python 3.13 or later, first set the environment variable
  CPPFLAGS=-DPyEval_CallObject=PyObject_CallObject
Or leave out --engine: the default engine gives the same results."""


def engine_called(name: str) -> Engine:
    if name == "numpy":
        return match
    if name == "durable":
        return _durable()
    raise InputError(f'No engine is called "{name}".{did_you_mean(name, ["numpy", "durable"])}')


def _durable() -> Engine:
    try:
        import durable_rules_engine  # noqa: F401
    except ModuleNotFoundError:
        raise InputError(_HOW_TO_GET_DURABLE.format("is not installed", "")) from None
    except ImportError:
        remove = "\n  python -m pip uninstall durable-rules"
        raise InputError(_HOW_TO_GET_DURABLE.format("is installed but does not load", remove)) from None
    from gishealth.inference.durable import engine

    return engine.match
