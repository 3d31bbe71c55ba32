"""Every fishery's page: its answer, its sliders' tracks and the slow work of its tabs."""

import os
from typing import Any

from callbacks.jobs import long_job, prepare
from callbacks.views import answers
from components.fishery import skeleton, tracks
from components.fishery.page import FisheryPage, Panels, Progress, page_of
from components.page import View
from components.pages import pages
from engine.basics.errors import InputError
from engine.workshop.stress import caveat_for

for _page in pages().values():
    if isinstance(_page, FisheryPage):
        answers(_page, *skeleton.outputs_of(_page))(skeleton.answer)


def _view_of(request: Any) -> View:
    page = pages().get(str(request.get("page"))) if isinstance(request, dict) else None
    if not isinstance(page, FisheryPage):
        raise InputError("This request names no fishery's page.")
    return page.view(request)


@long_job("track", in_background=True)
def shade_slider(request: Any, progress: Progress) -> dict[str, Any]:
    view = _view_of(request)
    if not any(request.get("key") in each.levers for each in page_of(view).contenders(view)):
        raise InputError("This slider has no track.")
    return tracks.track(view, request["key"])


@long_job("caveat", in_background=True)
def stress_verdict(request: Any, progress: Progress) -> str:
    return caveat_for(_view_of(request).scenario)


@long_job("study")
def run_study(request: Any, progress: Progress) -> Panels:
    view = _view_of(request)
    tab = page_of(view).tabs.get(str(request.get("tab")))
    if tab is None or tab.study is None:
        raise InputError("This tab has nothing to simulate.")
    return tab.study(view, progress)


def rehearse() -> None:
    """Answer each page once, with few futures. A worker's first answer takes twice as long."""
    for page in pages().values():
        if isinstance(page, FisheryPage):
            view = View(page, {"iterations": 10, "seed": os.getpid()})
            assert page.controls
            page.controls(view)
            skeleton.answer(view)
    prepare()
