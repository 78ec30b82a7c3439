"""Name the players of a game that was read, since a table of payoffs has no place for that."""

from copy import copy
from dataclasses import replace

from gamelcp.errors import InputError
from gamelcp.hints import LabelsLike
from gamelcp.io.models import AnyModel
from gamelcp.labelled.labels import as_labels
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game import Game
from gamelcp.models.game_family import GameFamily
from gamelcp.models.model import with_form
from gamelcp.models.multiplayer_game import MultiplayerGame


def with_players(model: AnyModel | GameFamily, players: LabelsLike) -> AnyModel | GameFamily:
    """Return the same game or table of formulas, with these names for its players."""
    if isinstance(model, Game | MultiplayerGame):
        return with_form(model, players=as_labels(players, "players", len(model.players)))
    table = model.model if isinstance(model, GameFamily) else None
    if isinstance(table, CellTable) and isinstance(table.blank, Game):
        blank = with_form(table.blank, players=as_labels(players, "players", 2))
        family = copy(model)
        vars(family).update(model=replace(table, blank=blank))  # The class is frozen.
        return family
    raise InputError(
        "players= is for a table of two or more players, and this file holds something else: "
        "leave it out, or for a symmetric game add kind='bimatrix'"
    )
