"""Short ways to work on a diagram over REST."""

from apps.jobs.services import run

_PARTS = {"tree": "nodes", "fishbone": "branches", "network": "blocks"}


class Drawn:
    def __init__(self, crew, made):
        self.crew, self.api, self.id, self.kind = crew, crew.expert, made["id"], made["kind"]
        self.path, self.common = f"{self.kind}s/{self.id}/", f"diagrams/{self.id}/"

    @classmethod
    def create(cls, sheet, kind, **values):
        return cls(sheet.crew, sheet.crew.expert.post(f"{sheet.path}{kind}s/", values))

    def at(self, name):
        return f"{self.path}{_PARTS[self.kind]}/{name}/"

    def parts(self):
        return {each["name"]: each for each in self.api.get(self.common)["parts"]}

    def labelled(self, label):
        (found,) = (name for name, each in self.parts().items() if each.get("label") == label)
        return found

    def add(self, status=201, **values):
        answer = self.api.post(f"{self.path}{_PARTS[self.kind]}/", values, status)
        return answer.get("part", answer)

    def change(self, part, status=200, **values):
        return self.api.patch(self.at(part), values, status)

    def outline(self):
        """Of a tree, by its labels."""
        parts = self.parts()

        def of(name):
            label, inputs = parts[name].get("label", name), parts[name].get("inputs")
            return f"{label} {parts[name]['kind']}({', '.join(map(of, inputs))})" if inputs else label

        return of(next(iter(parts)))

    def solved(self, query=""):
        run(job := self.crew.viewer.post(f"{self.path}results/?{query}", {}, 202)["id"])
        assert self.api.get(f"jobs/{job}/")["status"] == "done"
        return self.crew.viewer.get(f"{self.path}results/?{query}")
