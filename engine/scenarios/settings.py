"""The parts of a scenario that belong to no one stock, fleet or rule."""

from typing import Literal

from engine.basics.parameters import Settings, parameter


class Observation(Settings):
    """What the rule gets to see, how late and how wrong."""

    lag: int = parameter(
        2,
        "Data lag",
        "Years from the last data to the year the TAC is for. ICES advice usually has 2.",
        unit="years",
        ge=0,
        le=10,
        step=1,
        slider=(0, 5),
    )
    forecast: Literal["short-term", "perfect", "none"] = parameter(
        "short-term",
        "Forecast",
        "How the stock in the TAC year is predicted: projected from the last data as ICES does, "
        "known apart from assessment error, or taken to be unchanged since the last data.",
    )
    forecast_recruits: Literal["geometric-mean", "period", "alpha"] = parameter(
        "geometric-mean",
        "Recruits in the forecast",
        "The geometric mean of all past recruitment, that of the stock's recruitment period and "
        "the years since, or the top of the stock-recruit curve.",
    )
    start_is_assessed: bool = parameter(
        False,
        "First advice knows the starting stock",
        "The first forecasts start from the assessed numbers, with every year class already seen. "
        "Otherwise they start a whole data lag earlier.",
    )
    ssb_year: Literal["tac-year", "advice-year", "data-year"] = parameter(
        "tac-year",
        "SSB that the rule reads",
        "The forecast for the TAC year, for the year before it, or the last year with data.",
    )
    spread: float = parameter(
        0.0,
        "Assessment error",
        "How far estimates of the stock scatter around the truth: the SD of their logarithm.",
        unit="share",
        ge=0,
        le=2,
        step=0.05,
        slider=(0, 0.6),
    )
    bias: float = parameter(
        0.0,
        "Assessment bias",
        "How much the stock is overestimated in a typical year. Negative means underestimated.",
        unit="share",
        ge=-0.9,
        le=5,
        step=0.05,
        slider=(-0.5, 0.5),
    )
    autocorrelation: float = parameter(
        0.0,
        "Persistence of errors",
        "How much of one year's assessment error carries into the next.",
        ge=-0.99,
        le=0.99,
        step=0.05,
        slider=(0, 0.9),
    )
    catch_spread: float | None = parameter(
        None,
        "Uncertainty of the catch forecast",
        "The SD of its logarithm, as the assessment states it. A fractile rule advises less the "
        "larger it is. Default: the assessment error.",
        unit="share",
        ge=0,
        le=5,
        step=0.05,
        slider=(0, 0.8),
    )
    length_spread: float = parameter(
        0.02,
        "Error in mean length",
        "The SD of the logarithm of the mean length measured in the catch.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.2),
    )
    pooled: bool = parameter(
        False,
        "Species are pooled",
        "One index and one quota for all species together, as when the catch is never sorted.",
    )


class Implementation(Settings):
    """How the catch differs from the TAC."""

    spread: float = parameter(
        0.0,
        "Implementation error",
        "How far catches scatter around the TAC: the SD of their logarithm.",
        unit="share",
        ge=0,
        le=2,
        step=0.05,
        slider=(0, 0.5),
    )
    bias: float = parameter(
        0.0,
        "Quota overshoot",
        "How much more than the TAC is caught on average. Negative means less.",
        unit="share",
        ge=-1,
        le=5,
        step=0.05,
        slider=(-0.3, 0.5),
    )


class Reference(Settings):
    """The errors that reference points allow for. The defaults are those agreed at ICES."""

    f_error: float = parameter(
        0.212,
        "Error in F",
        "How far each year's F misses the intended one: the SD of the new error in its logarithm "
        "(EqSim's Fcv).",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.5),
    )
    f_autocorrelation: float = parameter(
        0.423,
        "Persistence of the error in F",
        "How much of one year's miss carries into the next (EqSim's Fphi).",
        ge=-0.95,
        le=0.95,
        step=0.01,
        slider=(0, 0.9),
    )
    ssb_error: float = parameter(
        0.0,
        "Error in SSB",
        "How far the SSB that is held against Btrigger is from the truth: the SD of its logarithm.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.5),
    )


class Notes(Settings):
    """Where a scenario's numbers come from."""

    source: str = parameter("", "Source", "The study or assessment.", max_length=2000)
    published: str = parameter("", "Published", "What is taken as printed.", max_length=4000)
    fitted: str = parameter("", "Fitted", "What was estimated from data.", max_length=4000)
    assumed: str = parameter("", "Assumed", "What has no source.", max_length=4000)
