# SPDX-License-Identifier: LGPL-2.1-or-later
"""Holds the manual's property tables against the elements, and its links against the tree."""
import contextlib
import re
import unittest

import pages
from binding import GObject, Gst

# How a table's `type` cell may start, by the type of the property.
TYPE_NAMES = {
    "gchararray": "string",
    "gboolean": "boolean",
    "gint": "int",
    "guint": "uint",
    "gint64": "int64",
    "guint64": "uint64",
    "gdouble": "double",
}
NOTHING = ("", "-", "none", "NULL", "<>")


def own_properties(instance):
    return {spec.name: spec for spec in instance.list_properties()
            if "Fir" in spec.owner_type.name}


def is_enum(spec):
    return spec.value_type.is_a(GObject.TYPE_ENUM)


def nicks(enum):
    """By trial, since PyGObject's versions have no way in common to list an enum's values."""
    for number in range(64):
        with contextlib.suppress(ValueError):
            yield enum(number).value_nick


def quoted(cell):
    return re.findall(r"`([^`]*)`", cell)


class PropertyTables(unittest.TestCase):
    def check_type(self, spec, cell):
        if spec.value_type.name in TYPE_NAMES:
            self.assertRegex(cell, rf"^`?{TYPE_NAMES[spec.value_type.name]}\b")
        elif not is_enum(spec):
            self.assertRegex(cell, "(?i)" + re.sub("Gst(Value)?", "", spec.value_type.name))

    def check_default(self, value, cell):
        text = (quoted(cell) or [cell])[0]
        if isinstance(value, GObject.GEnum):
            self.assertEqual(text, value.value_nick)
        elif isinstance(value, bool):
            self.assertEqual(text, str(value).lower())
        elif isinstance(value, (int, float)):
            self.assertEqual(float(text), value)
        else:
            self.assertIn(text, [value] if value else NOTHING)

    def check_row(self, instance, spec, row, page):
        self.check_type(spec, row["type"])
        self.assertGreater(len(spec.blurb or ""), len(spec.name))
        if not spec.flags & GObject.ParamFlags.WRITABLE:
            return
        if spec.value_type.name == "GstValueArray":
            value = Gst.util_get_object_array(instance, spec.name)[1].n_values or None
        else:
            value = instance.get_property(spec.name)
        self.check_default(value, row["default"])
        if is_enum(spec):
            self.assertLessEqual(set(nicks(type(value))), set(quoted(pages.prose(page))))
        if "while playing" in row:
            self.assertEqual(bool(spec.flags & Gst.PARAM_MUTABLE_PLAYING),
                             not row["while playing"].lower().startswith("no"))

    def check_page(self, name, *instances):
        """The page lists each instance's properties, those of the first before the next's."""
        page = pages.TOP / "docs" / name
        unlisted = [own_properties(instance) for instance in instances]
        self.assertTrue(all(unlisted))
        for row in pages.table_rows(page):
            for listed in quoted(row["property"]) if {"property", "default"} <= set(row) else ():
                with self.subTest(listed):
                    owners = [i for i, specs in enumerate(unlisted) if listed in specs]
                    self.assertTrue(owners, "there is no such property, or it is listed twice")
                    self.check_row(instances[owners[0]], unlisted[owners[0]].pop(listed), row, page)
        self.assertEqual([name for specs in unlisted for name in specs], [])

    def test_firconvolve(self):
        self.check_page("firconvolve.md", Gst.ElementFactory.make("firconvolve"))

    def test_firbank(self):
        bank = Gst.ElementFactory.make("firbank")
        self.check_page("firbank.md", bank, bank.request_pad_simple("src_%u"))


def links(page):
    return re.findall(r"\]\((?!\w+://)([^)#]*)#?([^)]*)\)", pages.prose(page))


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", pages.prose(page), re.M)}


class Links(unittest.TestCase):
    def test_every_link_leads_somewhere(self):
        for page in pages.PAGES:
            for path, anchor in links(page):
                with self.subTest(page=page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_readme_lists_every_page(self):
        readme, *others = pages.PAGES
        self.assertLessEqual(set(others), {pages.TOP / path for path, _ in links(readme)})


if __name__ == "__main__":
    unittest.main()
