from django.apps import AppConfig


class AttachmentsConfig(AppConfig):
    name = "apps.attachments"

    def ready(self) -> None:
        from apps.attachments.services import files_of
        from apps.systems.services import kept_with

        kept_with.append(files_of)
