export class ErrorsView { element = document.createElement("div"); async show() {} async refresh() {} }
