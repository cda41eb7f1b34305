"""Small models and processes for the tests."""

import subprocess
import sys
import tempfile
import textwrap
from functools import cache
from pathlib import Path

import numpy as np

import zoo

ROOT = Path(__file__).parent.parent
OBSERVATIONS = ROOT / "examples" / "g_sir_observations.csv"
MODELS = list(zoo.catalog().index)


def antimony(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.ant")
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return zoo.load(path)


def sbml(body, level=3, version=2):
    space = f"level{level}/version{version}{'/core' * (level == 3)}"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<sbml xmlns="http://www.sbml.org/sbml/{space}" '
        f'level="{level}" version="{version}">\n<model id="m">\n{body}\n</model>\n</sbml>\n'
    )


def math(content):
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{content}</math>'


def decay_sbml(constant="k", law=None, reaction='reversible="false"', version=2):
    """A -> 0 at the rate `constant` * A, from A = 2, with the constant at 0.5."""
    law = law or f"<apply><times/><ci>{constant}</ci><ci>A</ci></apply>"
    return sbml(
        f"""<listOfCompartments><compartment id="c" size="1" constant="true"/></listOfCompartments>
<listOfSpecies><species id="A" compartment="c" initialAmount="2" hasOnlySubstanceUnits="true"
 boundaryCondition="false" constant="false"/></listOfSpecies>
<listOfParameters><parameter id="{constant}" value="0.5" constant="true"/></listOfParameters>
<listOfReactions><reaction id="J" {reaction}><listOfReactants>
<speciesReference species="A" stoichiometry="1" constant="true"/></listOfReactants>
<kineticLaw>{math(law)}</kineticLaw></reaction></listOfReactions>""",
        version=version,
    )


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def python(code, *options, cwd=None):
    """What a new interpreter prints; it must end without an error."""
    command = [sys.executable, *options, "-c", textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=600)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def gap(values, reference):
    """The largest difference, as a share of each column's largest value."""
    values, reference = np.asarray(values, float), np.asarray(reference, float)
    assert values.shape == reference.shape
    size = abs(reference).max(axis=0)
    return (abs(values - reference) / np.where(size > 0, size, 1.0)).max()


def brusselator(b):
    odes = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"}
    return zoo.from_odes(odes, {"x": 1.2, "y": 1, "a": 1, "b": b})


def rosenzweig_macarthur():
    """Predators invade at K = 1, and cycles begin at K = 3."""
    return zoo.load(ROOT / "examples" / "holling.ode")


def sir_with_births(size):
    """After the first epidemic the infected fall far below 1e-100, and still come back."""
    odes = {"S": "u*N - b*S*I/N - u*S", "I": "b*S*I/N - (g + u)*I", "R": "g*I - u*R"}
    values = {"S": size - 1, "I": 1, "R": 0, "N": size, "b": 0.5, "g": 0.2, "u": 4e-5}
    return zoo.from_odes(odes, values)


def competitors(size):
    """Every point with x + y = K is at rest, and y/x^2 never changes."""
    odes = {"x": "x*(1 - (x + y)/K)", "y": "2*y*(1 - (x + y)/K)"}
    return zoo.from_odes(odes, {"x": 1e-3 * size, "y": 1e-9 * size, "K": size})


def switch(x):
    """x' = a - 11x + 6x^2 - x^3, which at a = 6 rests at 1, 2 and 3."""
    return zoo.from_odes({"x": "a - 11*x + 6*x^2 - x^3"}, {"x": x, "a": 6})


@cache
def campaign():
    return antimony("S -> V; piecewise(0.01, time > day, 0)*S; S = 1e7; V = 0; day = 50")


def with_event():
    return antimony("J: A -> ; k*A; A = 1; k = 0.5; at time >= 2: A = A + 1")
