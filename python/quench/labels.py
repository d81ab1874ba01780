"""Words, symbols and units, typeset for Matplotlib or in plain Unicode for the report."""
import re

from quench._library import short_label

SYMBOLS = {
    "lambda": r"\lambda", "temperature": "T", "packing_fraction": r"\phi", "density": r"\rho",
    "particles": "N", "time": "t", "crystal_yield": r"f_\mathrm{c}", "energy": "u",
    "pressure": "P", "beta_pressure": r"\beta P", "volume": "V", "r": "r", "q": "q",
    "pair_distribution": "g(r)", "structure_factor": "S(q)", "scattering_function": "F(q,t)",
    "tau_alpha": r"\tau_\alpha", "diffusion_constant": "D", "hydrodynamic_radius": r"R_\mathrm{h}",
    "translational_diffusion": r"D_\mathrm{t}", "rotational_diffusion": r"D_\mathrm{r}",
    "largest_cluster_gyration": r"R_\mathrm{g}", "n_b": r"n_\mathrm{b}", "rate": "J",
    "nucleation_rate": "J", "reduced_b2": r"B_2^\ast", "kappa": r"\kappa", "alpha": r"\alpha",
    "rho": r"\rho", "cos_theta": r"\cos\theta", "theta_max": r"\theta_\mathrm{max}",
    "psi6": r"|\psi_6|", "global_psi6": r"|\psi_6|",
    "binding": r"\varepsilon_\mathrm{b}", "cutoff": r"r_\mathrm{c}", "step": r"\Delta",
}
# Where the short label would only repeat the symbol, or is too long for a column.
WORDS = {"reduced_b2": "", "cos_theta": "", "kappa": "", "alpha": "", "rho": "", "q": "",
         "msd": "MSD", "psi6": "", "global_psi6": "global",
         "diffusion_msd": "MSD"}
UNITS = {"sigma": (r"\sigma", "σ"), "epsilon": (r"\varepsilon", "ε"), "tau": (r"\tau", "τ"),
         "t0": ("t_0", "t₀"), "kT": (r"k_\mathrm{B}T", "kT"), "k": (r"k_\mathrm{B}", "k")}
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Markup(str):
    """Text that is ready for Matplotlib, and so is not escaped again."""


def escaped(text: str) -> Markup:
    """Users' words must not be taken for mathematics."""
    return text if isinstance(text, Markup) else Markup(text.replace("$", r"\$"))


def word(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def symbol(name: str) -> str:
    """In TeX, or empty."""
    if found := re.fullmatch(r"n_(\d[\d_]*)", name):
        return "n_{%s}" % found[1].replace("_", ",")
    if found := re.fullmatch(r"pressure_([xyz]{2})", name):
        return "P_{%s}" % found[1]
    inner = name.startswith("mean_") and symbol(name[5:])
    return rf"\langle {inner}\rangle" if inner else SYMBOLS.get(name, "")


def unit_text(units: str, is_typeset: bool) -> str:
    if not is_typeset:
        text = re.sub(r"[A-Za-z]\w*", lambda found: UNITS.get(found[0], ("", found[0]))[1], units)
        return re.sub(r"\^(-?\d+)", lambda found: found[1].translate(RAISED), text)
    if not re.fullmatch(r"[A-Za-z0-9^/() -]*", units):
        return escaped(units)
    text = re.sub(r"[A-Za-z]\w*| ", lambda found: r"\ " if found[0] == " " else
                  UNITS.get(found[0], (rf"\mathrm{{{found[0]}}}",))[0], units)
    return "$%s$" % re.sub(r"\^(-?\d+)", r"^{\1}", text)


def quantity(name: str, units: str = "", is_typeset: bool = True) -> str:
    """As an axis names it: its words, its symbol and its unit."""
    stem = name.removeprefix("map_")
    words = WORDS.get(stem, short_label(name)) if is_typeset else short_label(name)
    if is_typeset and symbol(stem):
        words = re.sub(r" [xyz]{2}$", "", words)
    parts = [escaped(words), symbol(stem) and f"${symbol(stem)}$"] if is_typeset else [words]
    if units not in ("", "1"):
        parts.append(f"({unit_text(units, is_typeset)})")
    text = " ".join(filter(None, parts))
    return Markup(text) if is_typeset else text


def condition(name: str, value: object, is_typeset: bool = True) -> str:
    """"λ = 0.1". The label of a listed point holds several."""
    if name == "point":
        pairs = [each.partition("=") for each in re.split(r", (?=[\w.]+=)", str(value))]
        return ", ".join(condition(key, own, is_typeset) for key, _, own in pairs)
    if not is_typeset:
        return f"{name} = {word(value)}"
    left = f"${symbol(name)}$" if symbol(name) else escaped(re.sub("[._]", " ", name))
    return f"{left} = {escaped(word(value))}"


def sentence(text: str) -> Markup:
    """One of the program's remarks, with its symbols typeset. Options in brackets stay as typed."""
    def replace(found: "re.Match[str]") -> str:
        own = {"f_c": SYMBOLS["crystal_yield"], "t0": "t_0", "tau": r"\tau"}.get(found[0])
        own = own or symbol(found[0]) * found[0].startswith("n_")
        return f"${own}$" if own else found[0]
    return Markup(re.sub(r"\(--[^)]*\)|\b(f_c|t0|tau|n_\d+)\b", replace, escaped(text)))
