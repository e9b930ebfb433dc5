"""Files: sent, previewed by a worker, and loaded once their sender says so."""

from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.bodies import LimitedMultipart
from policyadmin.api.fields import Account, Figure, Flag, Input, Text
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources.dividends import DividendCost
from policyadmin.intake import models, uploads
from policyadmin.intake.loading import Kind, Options
from policyadmin.refusal import NotFound

_NEEDS = (Ability.TRANSACT, Ability.KEEP_REFERENCE, Ability.DEFINE_PRODUCTS)
_KINDS = [kind.value for kind in Kind]


class NewUpload(Input):
    """The options are those of `policyadmin load`."""

    kind = serializers.ChoiceField(_KINDS)
    file = serializers.FileField()
    series = Text(required=False)
    fund = Text(required=False)
    day_first = Flag(required=False)
    decimal_comma = Flag(required=False)
    encoding = Text(required=False)
    sheet = Text(required=False)
    confirm = Flag(required=False)
    new_only = Flag(required=False)


class Finding(serializers.Serializer):
    message = serializers.CharField()
    line = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    value = serializers.CharField(allow_null=True)


class LoadSummary(serializers.Serializer):
    sha256 = serializers.CharField()
    rows = serializers.IntegerField()
    new = serializers.IntegerField(help_text="Rows not on record before.")
    totals = serializers.DictField(child=Figure(), help_text="By what they add up.")
    warning_count = serializers.IntegerField()
    warnings = Finding(many=True)
    impact = serializers.CharField(
        allow_null=True, help_text="In the preview of dividend scales, what they would do today."
    )
    dividend_costs = DividendCost(many=True, help_text="In the preview of dividend scales.")


class Upload(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(_KINDS)
    name = serializers.CharField()
    size = serializers.IntegerField()
    state = serializers.ChoiceField(models.Upload.State.values)
    percent = serializers.IntegerField(allow_null=True, help_text="Of the step under way.")
    uploaded_by = Account()
    uploaded_at = serializers.DateTimeField()
    fault_count = serializers.IntegerField()


class UploadDetail(Upload):
    faults = Finding(many=True)
    summary = LoadSummary(allow_null=True, help_text="The preview's, and then the load's.")

    def to_representation(self, instance: models.Upload) -> Values:
        listed = {name: getattr(instance, name) for name in Upload().get_fields()}
        found = {"faults": uploads.faults_of(instance), "summary": uploads.summary_of(instance)}
        return super().to_representation(listed | found)


class Uploads(Resource):
    parser_classes = [LimitedMultipart]

    @operation("list_uploads", *_NEEDS, query=PageQuery, answer=page_of(Upload))
    def get(self) -> Page:
        """The uploads of the kinds that your role may load, newest first."""
        rows = uploads.visible_to(self.user).defer("summary", "faults")
        return self.pager.rows(rows, newest_first=True)

    @operation(
        "create_upload",
        *_NEEDS,
        body=NewUpload,
        answer=UploadDetail,
        statuses={202: "Being previewed."},
    )
    def post(self) -> models.Upload:
        """Send a file. It becomes `ready` or `refused`, and nothing is loaded yet."""
        kind, file = Kind(self.body.pop("kind")), self.body.pop("file")
        return uploads.submit(self.user, kind, file.name, file, Options(**self.body))


class OneUpload(Resource):
    @operation("get_upload", *_NEEDS, answer=UploadDetail)
    def get(self, id: int) -> models.Upload:
        """An upload's progress, and its preview or its faults."""
        if upload := uploads.visible_to(self.user).filter(pk=id).first():
            return upload
        raise NotFound(f"There is no upload {id} of a kind that your role may load.")


class Commit(Resource):
    @operation("commit_upload", *_NEEDS, answer=UploadDetail, statuses={202: "Being loaded."})
    def post(self, id: int) -> models.Upload:
        """Load a file of your own that is `ready`, whole or not at all.

        The next run acts on it. For figures, a follow-up does so sooner.
        """
        return uploads.commit(self.user, id)


class Abandon(Resource):
    @operation("abandon_upload", *_NEEDS, answer=UploadDetail)
    def post(self, id: int) -> models.Upload:
        """Throw away a file that has not been loaded."""
        return uploads.abandon(self.user, id)


urlpatterns = [
    path("uploads/", Uploads.as_view()),
    path("uploads/<int:id>/", OneUpload.as_view()),
    path("uploads/<int:id>/commit/", Commit.as_view()),
    path("uploads/<int:id>/abandon/", Abandon.as_view()),
]
