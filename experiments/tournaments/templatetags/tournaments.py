from django import template

register = template.Library()


@register.simple_tag
def tournament_list(*_: object) -> str:
    return ""


@register.simple_tag
def published_results(*_: object) -> str:
    return ""
