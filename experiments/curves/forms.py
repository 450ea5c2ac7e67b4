from django import forms

from experiments.curves.models import CurveFile
from experiments.web.forms import UploadField
from market.files import TABLE_BYTES


class OptionsForm(forms.ModelForm):  # type: ignore[type-arg]
    decimal = forms.ChoiceField(
        label="Decimal mark",
        choices=[("", "Automatic"), ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")],
        required=False,
    )

    class Meta:
        model = CurveFile
        fields = ["by_company", "shared_p_max", "decimal"]
        labels = {
            "by_company": "Stack each company’s generators",
            "shared_p_max": "Share one highest price",
        }
        help_texts = {
            "by_company": "For NYISO’s files, which name each generator’s bidder.",
            "shared_p_max": "Fits one p_max to all the curves that have a knee.",
        }


class UploadForm(OptionsForm):
    file = UploadField(TABLE_BYTES, label="CSV, text or Excel file")
    field_order = ["file"]


class FairShareForm(forms.Form):
    fair_share = forms.FloatField(
        label="Fair share, MW", min_value=0, max_value=1e9, required=False
    )

    @property
    def megawatts(self) -> float | None:
        return self.cleaned_data["fair_share"] if self.is_valid() else None
