import itertools

from tinsmith.backend.parallel_moves import sequence


def test_every_set_of_moves_among_five_places_keeps_its_meaning():
    for sources in itertools.product(range(5), repeat=5):
        places = {place: place for place in range(5)}
        moves = {to: source for to, source in enumerate(sources) if to != source}
        for to, source in sequence(moves):
            places[to] = places[source]
        assert tuple(places[place] for place in range(5)) == sources
