"""Projections and plans. A scenario is only other activity and other parameters, calculated by the same engine.

`project.scenario_tables` has the steps in order.
"""
