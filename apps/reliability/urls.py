from django.urls import path

from apps.analyses.urls import ANALYSIS, ROW
from apps.reliability.api import causes, diagrams, fishbones, networks, trees
from apps.reliability.serializers import NetworkResultSerializer, TreeResultSerializer
from apps.reliability.views import editor, lists

_diagram, _tree, _fishbone, _network = (
    f"{kind}/<int:diagram_id>/" for kind in ("diagrams", "trees", "fishbones", "networks")
)

pages = [
    path(ANALYSIS + "diagrams/", lists.diagram_list, name="diagrams"),
    path(ANALYSIS + "trees/new/", lists.new_tree, name="tree-new"),
    path(ANALYSIS + "trees/import/", lists.import_tree, name="tree-import"),
    path(ANALYSIS + "fishbones/new/", lists.new_fishbone, name="fishbone-new"),
    path(ANALYSIS + "networks/new/", lists.new_network, name="network-new"),
    path(ANALYSIS + "links/", lists.net, name="net"),
    path(ANALYSIS + "links/new/", lists.new_link, name="link-new"),
    path(_diagram, editor.editor, name="diagram"),
    path(_diagram + "delete/", lists.delete_diagram, name="diagram-delete"),
    path(_diagram + "diagnosis/", editor.diagnosis, name="diagnosis"),
]
api = [
    path(ROW + "causes/", causes.DeeperCauses.as_view(), name="deeper-causes"),
    path(ROW + "causes/<int:cause_id>/", causes.OneDeeperCause.as_view(), name="deeper-cause"),
    path(ANALYSIS + "links/", causes.Links.as_view(), name="links"),
    path(ANALYSIS + "links/<int:link_id>/", causes.OneLink.as_view(), name="link"),
    path(ANALYSIS + "links/<int:link_id>/confirm/", causes.LinkConfirmation.as_view(), name="link-confirm"),
    path(ANALYSIS + "diagrams/", diagrams.Diagrams.as_view(), name="diagrams"),
    path(_diagram, diagrams.OneDiagram.as_view(), name="diagram"),
    path(_diagram + "restore/", diagrams.Restore.as_view(), name="diagram-restore"),
    path(_diagram + "undo/", diagrams.Undo.as_view(), name="diagram-undo"),
    path(_diagram + "drawing/", diagrams.Drawing.as_view(), name="drawing"),
    path(ANALYSIS + "trees/", trees.Trees.as_view(), name="trees"),
    path(ANALYSIS + "trees/imports/", trees.TreeImports.as_view(), name="tree-imports"),
    path(_tree + "nodes/", trees.Nodes.as_view(), name="nodes"),
    path(_tree + "nodes/<str:part>/", trees.OneNode.as_view(), name="node"),
    path(_tree + "nodes/<str:part>/move/", trees.NodeMove.as_view(), name="node-move"),
    path(_tree + "update/", trees.TreeUpdate.as_view(), name="tree-update"),
    path(_tree + "results/", diagrams.results_endpoint("tree", TreeResultSerializer), name="tree-results"),
    path(_tree + "diagnosis/", trees.Diagnosis.as_view(), name="diagnosis"),
    path(_tree + "open-psa/", trees.OpenPsa.as_view(), name="open-psa"),
    path(ANALYSIS + "fishbones/", fishbones.Fishbones.as_view(), name="fishbones"),
    path(_fishbone + "branches/", fishbones.Branches.as_view(), name="branches"),
    path(_fishbone + "branches/<str:part>/", fishbones.OneBranch.as_view(), name="branch"),
    path(_fishbone + "branches/<str:part>/to-worksheet/", fishbones.ToWorksheet.as_view(), name="branch-to-worksheet"),
    path(ANALYSIS + "networks/", networks.Networks.as_view(), name="networks"),
    path(_network + "blocks/", networks.Blocks.as_view(), name="blocks"),
    path(_network + "blocks/<str:part>/", networks.OneBlock.as_view(), name="block"),
    path(_network + "results/", diagrams.results_endpoint("network", NetworkResultSerializer), name="network-results"),
    path(_network + "fault-tree/", networks.ToFaultTree.as_view(), name="network-tree"),
]
