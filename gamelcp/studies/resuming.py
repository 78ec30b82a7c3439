"""This opens a study's checkpoint, and decides which of its saved chunks can still be trusted.

A chunk is a run of consecutive games. Data are known by their hash. A user's model or measure may
have been edited and yet give the same results, so if its fingerprint has changed it is run again.
"""

from gamelcp.hints import PathLike
from gamelcp.studies.checkpoints import Checkpoint
from gamelcp.studies.fingerprints import digests_of, fingerprint
from gamelcp.studies.measures import measured
from gamelcp.studies.parts import Chunk
from gamelcp.studies.sources import Points, Source
from gamelcp.studies.workers import Settings, built_or_error


def opened(folder: PathLike, source: Source, settings: Settings, chunk_size: int) -> Checkpoint:
    """Open the study's checkpoint, which knows it by its games and by the options that matter."""
    model = fingerprint(source.model, through_names=True) if isinstance(source, Points) else ""
    # Existing checkpoints hold a hash of this list, so its form must not change.
    limit = float(settings.time_limit) if settings.time_limit else settings.time_limit
    inputs: list[object] = [source.contents(), settings.exact, limit]
    inputs += [option for option in (settings.refine, settings.attractors) if option]
    if settings.measure is not None:
        inputs.append("measure")
    return Checkpoint(folder, digests_of(inputs), model, chunk_size)


def resumed(folder: Checkpoint, source: Source, spans: list[range]) -> dict[int, Chunk]:
    """Return the finished chunks by number, less those in which a model failed but now does not.

    A sweep's folder is refused if the model now builds other games than those that were solved.
    """
    done = {chunk.number: chunk for chunk in folder.chunks() if chunk.number < len(spans)}
    if not isinstance(source, Points):
        return done
    compared = list(done)
    if not folder.model_changed:
        # No fingerprint sees everything that a model reads, so two or three chunks, spread over
        # the study, are still built again and compared by their hashes.
        compared = compared[:: max(len(compared) // 2, 1)]
    for number in compared:
        task, failed = source.slice(spans[number]), done[number].unbuilt
        digest = task.digest(failed)
        if digest == done[number].digest:
            continue
        # A model that draws random payoffs never builds the same games twice, so it may differ.
        # Building the chunk once more tells: the same hash again means a real change.
        if folder.model_changed or digest == task.digest(failed):
            raise folder.foreign()

    def still_fails(game: int) -> bool:
        return isinstance(built_or_error(game, source.game), str)

    return {number: chunk for number, chunk in done.items() if all(map(still_fails, chunk.unbuilt))}


def still_measured(
    done: dict[int, Chunk],
    folder: Checkpoint,
    source: Source,
    settings: Settings,
    measure_hash: str,
) -> dict[int, Chunk]:
    """Return the finished chunks, less those in which a measure that has since changed failed.

    An edited measure may give the same values, so it is run again. If it does not, the folder is
    refused.
    """
    assert settings.measure is not None
    kept = {}
    for number, chunk in done.items():
        if chunk.measure_hash != measure_hash:
            stored = {game: row for game, row in chunk.measures.items() if isinstance(row, dict)}
            for game, record in stored.items():
                if measured(settings.measure, source.game(game), settings.exact) != record:
                    raise folder.foreign()
            if len(stored) < len(chunk.measures):
                continue
            chunk.measure_hash = measure_hash
            folder.save(chunk)
        kept[number] = chunk
    return kept
