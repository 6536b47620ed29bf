"""A slow, literal version of the rules with recalls. It shares no code with the product.

Whatever is random is passed in, as for `reference_post.py`. Men and women need different names.
A message is (round, kind, man, woman).
"""

from reference import preempted
from reference_post import DIRECT, PREEMPTIVE, PROPOSAL

RECALL = "recall"
REFUSAL = "refusal"


class ChangingRun:
    def __init__(self, market, propose, share_of, options, deaf=(), leaves=None, comes=None):
        self.men, self.women = market.sides(propose)
        self.share_of = share_of
        self.options = options
        self.deaf = deaf
        self.timetable = [(number, "leaves", who) for who, number in (leaves or {}).items()]
        self.timetable += [(number, "comes", who) for who, number in (comes or {}).items()]
        self.now = 0
        self.here = {*self.men, *self.women} - set(comes or ())
        self.due = {}  # every message sent, with when it is to arrive
        self.post = []
        self.queue = {w: [] for w in self.women}
        self.met = {}  # the pairs in which she holds him, each with its round

        # Sets of (man, woman).
        self.hoping = set()  # he has asked or accepted, and has heard no rejection
        self.crossed_off = set()  # by him
        self.heard_from = set()  # by her
        self.rejected = set()  # by her, and not recalled since

    def held(self, w):
        return [m for m in self.women[w] if (m, w) in self.met]

    def waiting_list(self, w):
        return [m for m in self.women[w] if m in self.here and (m, w) in self.rejected]

    def offers(self, m):
        options = [w for w in self.men[m] if w in self.here and (m, w) not in self.crossed_off]
        free = self.men.capacity(m) - sum(he == m for he, _ in self.hoping)
        return options[:free] if m in self.here else []

    def recalls(self):
        recalls = []
        for w in self.women:
            if self.options.get("recall") and w in self.here:
                free = self.women.capacity(w) - len(self.held(w))
                recalls += [(m, w) for m in self.waiting_list(w)[:free]]
        return recalls

    def is_busy(self):
        return any(map(self.offers, self.men)) or any(self.queue.values())

    def is_finished(self):
        letters = [message for message in self.post if message[1] != PREEMPTIVE]
        return not (self.is_busy() or letters or self.recalls() or self.timetable)

    def come_and_go(self):
        due = [entry for entry in self.timetable if entry[0] == self.now]
        self.timetable = [entry for entry in self.timetable if entry not in due]
        self.here -= {who for _, what, who in due if what == "leaves"}
        latecomers = {who for _, what, who in due if what == "comes"}
        for m in self.here.intersection(self.men):
            for w in latecomers.intersection(self.men[m]):
                self.rejected.add((m, w))
                self.crossed_off.add((m, w))
        self.here |= latecomers

        self.post = [message for message in self.post if self.here.issuperset(message[2:])]
        self.hoping = {pair for pair in self.hoping if self.here.issuperset(pair)}
        self.met = {pair: since for pair, since in self.met.items() if self.here.issuperset(pair)}
        for w in self.women:
            self.queue[w] = [m for m in self.queue[w] if self.here.issuperset((m, w))]

    def play(self, due_of=None, acts=None, luck=None):
        self.now += 1
        self.come_and_go()

        def send(kind, m, w):
            message = (self.now, kind, m, w)
            self.due[message] = due_of[message] if due_of else self.now
            self.post.append(message)
            if kind != PROPOSAL:
                self.rejected.add((m, w))

        def deliver(kind):
            messages = [each for each in self.post if (self.due[each], each[1]) == (self.now, kind)]
            self.post = [each for each in self.post if each not in messages]
            return [message[2:] for message in messages]

        if not self.is_busy() and not self.post:
            self.play_recalls()

        offers = [(m, w) for m in self.men for w in self.offers(m)]
        offers = [(m, w) for m, w in offers if acts is None or acts(self.now, m)]
        for m, w in offers[: 1 if self.options.get("turns") else None]:
            send(PROPOSAL, m, w)
            self.hoping.add((m, w))
            self.crossed_off.add((m, w))
        for m, w in sorted(deliver(PROPOSAL), key=luck):
            self.queue[w].append(m)
            self.heard_from.add((m, w))

        for w in self.here.intersection(self.women):
            self.respond(w, send)
        self.hoping -= set(deliver(DIRECT))
        self.crossed_off |= {(m, w) for m, w in deliver(PREEMPTIVE) if m not in self.deaf}

    def respond(self, w, send):
        her_list = list(self.women[w])
        capacity = self.women.capacity(w)
        heard = self.queue[w][: self.options.get("attention")]
        self.queue[w] = self.queue[w][len(heard) :]

        welcome = [m for m in heard if m in her_list and (m, w) not in self.rejected]
        if self.options.get("recall"):
            for waiting in self.waiting_list(w):
                welcome = [m for m in welcome if her_list.index(m) < her_list.index(waiting)]
        suitors = self.held(w) + heard
        kept = sorted(self.held(w) + welcome, key=her_list.index)[:capacity]
        for m in suitors:
            if m in kept:
                self.met.setdefault((m, w), self.now)
            else:
                self.met.pop((m, w), None)
                send(DIRECT, m, w)

        publish = self.options.get("publish")
        if heard if publish is None else self.now % publish == 0:
            for m in preempted(self.men, self.women[w], kept, capacity, self.share_of[w]):
                in_touch = (m, w) in self.heard_from or (m, w) in self.rejected
                if w in self.men[m] and m in self.here and not in_touch:
                    send(PREEMPTIVE, m, w)

    def play_recalls(self):
        recalls = self.recalls()
        for pair in recalls:
            self.due[self.now, RECALL, *pair] = self.now
            self.rejected.remove(pair)
            self.met[pair] = self.now
            for pairs in (self.hoping, self.crossed_off, self.heard_from):
                pairs.add(pair)
        for m in {m for m, _ in recalls}:
            best_first = [w for w in self.men[m] if (m, w) in self.met]
            for w in best_first[self.men.capacity(m) :]:
                self.due[self.now, REFUSAL, m, w] = self.now
                del self.met[m, w]
                for pairs in (self.hoping, self.crossed_off, self.heard_from):
                    pairs.remove((m, w))

    def unanswered(self):
        waiting = {(m, w) for w in self.women for m in self.queue[w]}
        return waiting | {message[2:] for message in self.post if message[1] == PROPOSAL}
