"""Classification schemes: each parses a number into named spans, files it and splits it for a label."""

from marcedit_cn.schemes.dewey import Dewey
from marcedit_cn.schemes.lc import Lc
from marcedit_cn.schemes.nal import Nal
from marcedit_cn.schemes.nlm import Nlm
from marcedit_cn.schemes.scheme import Scheme
from marcedit_cn.schemes.sudoc import Sudoc
from marcedit_cn.schemes.udc import Udc

SCHEMES: dict[str, Scheme] = {scheme.id: scheme for scheme in (Lc(), Nal(), Nlm(), Dewey(), Udc(), Sudoc())}
