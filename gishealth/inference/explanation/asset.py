"""An asset's verdict, over the account of each of its findings."""

from gishealth.inference.explanation.finding import explain_finding
from gishealth.inference.reasons import Reason
from gishealth.inference.workings import Row, Workings
from gishealth.knowledge_base.vocabulary import Action, Health


def explain_asset(workings: Workings, asset: int, *, is_brief: bool = False) -> Reason:
    """A brief one gives each finding that is not Good in one line."""
    row, findings = workings.assets.row(asset, named=True), workings.findings_of(asset)
    findings.sort(key=lambda each: (-Action(each["action"]).rank, -Health(each["health"]).rank))
    verdict = f"{workings.names[asset]} is {row['health']}. {_what_to_do(row, findings)}"
    # A job is more urgent than its asset where another in the compartment would do more harm by failing.
    for job in workings.jobs_of.get(asset, [])[:1]:
        if Action(job["action"]).rank > Action(row["action"]).rank:
            shared = f"But it shares compartment {job['compartment']} with {job['name']}"
            verdict += f" {shared}, so the action is {job['action']}, by {job['act_by']}."
    if is_brief:
        return Reason(verdict, tuple(Reason(heading(each)) for each in findings if each["reason"]))
    findings.sort(key=lambda each: -Health(each["health"]).rank)
    branches = [Reason(heading(each), explain_finding(workings, each)) for each in findings]
    if row["out"]:
        branches.append(
            Reason("It is taken out of service, which counts as Poor in its bay.", label="outage")
        )
    measured = {each["diagnostic"] for each in findings}
    never = [
        name
        for name, diagnostic in workings.knowledge.diagnostics.items()
        if name not in measured and row["type"] in (*diagnostic.applies_to, None)
    ]
    return Reason(verdict, (*branches, *([Reason(f"never measured: {', '.join(never)}")] if never else [])))


def heading(finding: Row) -> str:
    point = f" at {finding['point']}" if finding["point"] else ""
    return f"{finding['diagnostic']}{point}: {finding['health']}. {finding['reason'] or ''}".strip()


def _what_to_do(asset: Row, findings: list[Row]) -> str:
    if not findings:
        return f"{asset['reason']} Inspect it." if asset["action"] == Action.INSPECT else str(asset["reason"])
    leading = findings[0]
    harm = (
        f"{leading['failure_mode'].replace('_', ' ')} has {leading['impact']} impact (area {leading['area']})"
    )
    if leading["action"] == Action.IMMEDIATE:
        return f"Act now: {harm}."
    if leading["action"] == Action.SCHEDULE:
        choice = " It may also be run to failure." if leading["area"] == "C" else ""
        return f"Schedule the work by {asset['act_by']}: {harm}.{choice}"
    if leading["action"] == Action.INSPECT:
        return f"Inspect it by {asset['act_by']}."
    return "Nothing needs doing (area A)." if leading["area"] == "A" else f"No work is due: {harm}."
