"""Each figure that the paper prints, beside ours."""

from xlsolv.layout import Book, Ref, decimals, percent

from .company import Company
from .figures import Sweep
from .inputs import Inputs, PaperInputs
from .results import LABELS, PRINTED, Strategy
from .steps import METHODS

_TABLE_1_CORRELATIONS = (0.25, 0.5, 0.75, 0.5, 0.5, 0.25, 0.25)


def compare_table_2(
    book: Book, inputs: Inputs, paper: PaperInputs, ours: dict[str, list[Ref]], *, is_papers: bool
) -> None:
    checks = book.checks
    for k, strategy in enumerate("ABC"):
        model = inputs.model(strategy)
        sampled = [*model, inputs.paths, inputs.seed]
        clayton = [inputs.sizes[strategy], inputs.skews, inputs.level, paper.thetas, inputs.paths, inputs.seed]
        label = {key: f"{words}, {strategy}" for key, words in LABELS.items()}
        for method in METHODS:
            figure, printed = ours[method][k], PRINTED[method][k]
            is_off = (method, strategy) == ("cornish-fisher", "C")
            checks.printed(
                label[method],
                figure,
                printed,
                tolerance=0.005,
                where="Table 2",
                misprint="The last digit: 7.4795 rounds to 7.48." if is_off else "",
                expected=7.48 if is_off else None,
                depends_on=model,
            )
            if strategy == "A" or method == "lognormal":
                book.headline(f"{METHODS[method]} SCR, strategy {strategy}", figure, printed if is_papers else None)
        checks.printed(
            label["exact"],
            ours["exact"][k],
            PRINTED["exact"][k],
            expected=(7.735, 8.79, 7.033)[k],
            tolerance=0.1,
            where="Table 2, Exact",
            not_reproducible="It depends on correlations across modules that are not printed. Ours match Table 1.",
            depends_on=sampled,
        )
        checks.printed(
            label["clayton lognormal"],
            ours["clayton lognormal"][k],
            PRINTED["clayton lognormal"][k],
            expected=(8.56, 9.66, 7.17)[k],
            tolerance=0.15,
            where="Table 2",
            not_reproducible="The paper does not say which copula joins the upper levels of its recursion.",
            depends_on=clayton,
        )
        checks.printed(
            label["clayton exact"],
            ours["clayton exact"][k],
            PRINTED["clayton exact"][k],
            tolerance=0.015 * PRINTED["clayton exact"][k],
            where="Table 2. Within 1.5%, as both are simulated, and only with 1 − U in Appendix B",
            depends_on=clayton,
        )


def compare_tables_and_formulas(
    book: Book, company: Company, inputs: Inputs, paper: PaperInputs, strategy: Strategy
) -> None:
    checks, everything = book.checks, [*inputs.model("A"), paper.thetas, inputs.paths, inputs.seed]
    checks.printed(
        "Solvency II, A, with Table 1 as printed",
        strategy.functions.with_misprinted_skewness,
        PRINTED["standard"][0],
        expected=8.02,
        tolerance=0.005,
        where="Table 2",
        misprint="Table 1 gives Bonds a skewness of 0.05 under A. It must be 0.15, as under B and C.",
        depends_on=inputs.model("A"),
    )
    checks.printed(
        "Factor of the second sum in the skewness",
        # For two risks with c = 1 and a correlation of 1/2, the first two sums times σ³ are 8 and 3.
        "(LOGN_SKEW_UPDATE({1,1},{4,4},0.5)*3^1.5-8)/3",
        2,
        expected=3,
        fmt="0",
        where="Appendix A, first display",
        misprint="Equations 8 and 9 have 3. In the last sum of equation 9, β(i), β(j) and β(k) must also be β(i, j), "
        "β(i, k) and β(j, k).",
        depends_on=[],
    )
    clayton = strategy.functions.clayton
    assert clayton
    pairs = ["Premium, cat", "Equity, bonds", "Equity, property", "Bonds, property", "Non-life, credit"]
    pairs += ["Non-life, market", "Credit, market"]
    for row, (pair, printed) in enumerate(zip(pairs, _TABLE_1_CORRELATIONS, strict=True), 4):
        checks.printed(
            f"{pair}: Clayton's correlation",
            clayton[row, 1],
            printed,
            tolerance=0.01,
            where="Table 1, which Appendix B should reproduce",
            fmt=decimals(3),
            depends_on=everything,
        )
    arguments = f"{inputs.sizes['A'][:7]},{inputs.skews[:7]},{paper.thetas},{inputs.level},{paper.chart_paths}"
    operational = strategy.steps.nodes[company.tree.position("Operational")].lognormal
    checks.printed(
        "Clayton, simulated, A, with Appendix B as printed",
        f'INDEX(LOGN_CLAYTON({arguments},{inputs.seed},"lower"),5,2)+{operational}',
        8.56,
        expected=6.71,
        tolerance=0.12,
        where="Table 2",
        misprint="As printed, equation 16 and Appendix B make small losses occur together. The margins must get 1 − U.",
        depends_on=[*everything, paper.chart_paths],
    )


def compare_text(
    book: Book,
    company: Company,
    inputs: Inputs,
    paper: PaperInputs,
    ours: dict[str, list[Ref]],
    sweeps: tuple[Sweep, Sweep],
) -> None:
    checks, (cat, common) = book.checks, sweeps
    module = f"{inputs.sizes['A'][:3]},{cat.skews[-1]}"
    corr = inputs.correlations[company.tree.position("Non-life")]
    swept = [*inputs.model("A"), paper.theta_non_life, paper.chart_paths, inputs.seed]

    def claim(
        label: str,
        figure: str,
        printed: float,
        tolerance: float,
        where: str,
        reason: str = "",
        found: float | None = None,
    ) -> None:
        checks.printed(
            label,
            figure,
            printed,
            tolerance=tolerance,
            where=where,
            not_reproducible=reason,
            expected=found,
            fmt=percent() if printed < 0.9 else decimals(2),
            depends_on=None if where.startswith("Section 5") else swept,
        )

    claim("Shape τ at a skewness of 6", "LOGN_SHAPE(6)", 1, 0.02, 'Section 4.1: "about 1"')
    reason = "A rough figure: 3 needs a skewness of 0.44."
    claim("Capital per σ at a skewness of 0.15", "LOGN_SCR(1,0.15)", 3, 0.005, "Section 4.1", reason, 2.72)
    error = f"{cat.lognormal[-1]}/{cat.exact[-1]}-1"
    claim("Log-normal's error at a cat skewness of 6", error, 0.08, 0.02, 'Section 4.1: "about 8%"; ours is simulated')
    error = f"{common.lognormal[-1]}/{common.exact[-1]}-1"
    claim("Log-normal's error at a common skewness of 6", error, 0, 0.025, 'Section 4.1: it "follows closely"')
    ratio = f"CF_SKEW_UPDATE({module},{inputs.level})/LOGN_SKEW_UPDATE({module},{corr})"
    claim("Cornish-Fisher skewness over the true one", ratio, 2, 0.15, 'Section 4.1: "twice as large"')
    error = f"{cat.standard[-1]}/{cat.exact[-1]}-1"
    where, reason = 'Section 4.1: "less accurate" than the 8% above', "At a skewness of 5 or 6 it is more accurate."
    claim("Solvency II's error at a cat skewness of 6", error, 0.08, 0.02, where, reason, 0.016)
    sds = inputs.sizes["A"]
    implied = f"IF({sds[0]}*{sds[1]}=0,0,({cat.clayton_sd[5]}^2-SUMSQ({sds[:3]}))/(2*{sds[0]}*{sds[1]}))"
    claim("Clayton's correlation of premium and cat", implied, 0.25, 0.01, "Section 4.2, at a cat skewness of 5")
    for word, sweep, printed, words, found, ours_words in (
        ("cat", cat, 0.11, "10 to 12%", 0.06, "about 10% short to 2% over"),
        ("common", common, 0.165, "15 to 18%", 0.07, "about 4 to 10% short"),
    ):
        shortfall = f"1-SUMPRODUCT({sweep.lognormal}/{sweep.clayton_exact})/ROWS({sweep.lognormal})"
        reason = f"We find {ours_words}; with the copula as printed, the method is too high."
        claim(
            f"Mean shortfall without Clayton, {word} skewness",
            shortfall,
            printed,
            0.02,
            f"Section 4.2: {words}",
            reason,
            found,
        )

    def largest_excess(key: str, base: str) -> str:
        return f"MAX({','.join(f'{top}/{bottom}' for top, bottom in zip(ours[key], ours[base], strict=True))})-1"

    for label, key, base, printed, words, reason, found in (
        ("Log-normal's", "lognormal", "exact", 0.045, "4 to 5%", "4.0%, 2.4% and 0.4%", 0.02),
        ("Cornish-Fisher's", "cornish-fisher", "exact", 0.6, "up to 60%", "51%, 54% and 7%", 0.51),
        ("Clayton's", "clayton exact", "exact", 0.35, "30 to 40%", "12.8%, 12.6% and 5.0%", 0.10),
    ):
        where, reason = f"Section 5: {words}", f"The paper's own Table 2 gives {reason}."
        claim(f"{label} largest excess over simulated", largest_excess(key, base), printed, 0.02, where, reason, found)
